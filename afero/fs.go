// Package hzipfs is an [afero.Fs] that stores its files compressed in another.
//
// The file "name" is the ordinary hzip file "name.hzip" in the base. Programs
// see plain bytes and plain sizes, and may seek, append and edit. Plain files
// that are already in the base stay as they are, readable and writable.
//
// All handles of one [Fs] see a write at once. With O_APPEND it reaches the base at once
// too, and else by Sync or Close, so check their errors. Any number of processes may
// append to one log, and logrotate may rotate it. An edit copies the stored file, so keep
// databases plain with [WithUncompressed].
//
// Use one Fs for each base. Two Fs values are like two processes: they must not edit the
// same file at the same time.
package hzipfs

import (
	"sync"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/store"
	"github.com/hzip/hzip/codec"
)

// An Fs compresses the files of its base. It is safe for concurrent use.
//
// Its methods behave as the functions of package os do, as far as the base lets
// them, and their errors carry the caller's names.
type Fs struct {
	base      *backend.Base
	files     *store.Table
	codec     []codec.Option
	keepPlain func(name string) bool
	merging   bool

	// tree is held for writing while names go or move, or directories and links come.
	tree sync.RWMutex
	// creating has one lock for each name that may be created, shared by hash.
	creating [64]sync.Mutex
}

var _ interface {
	afero.Fs
	afero.Symlinker
} = (*Fs)(nil)

// An Option changes a default.
type Option func(*Fs)

// New returns a file system on top of base.
func New(base afero.Fs, opts ...Option) *Fs {
	f := &Fs{base: backend.Examine(base)}
	for _, opt := range opts {
		if opt != nil {
			opt(f)
		}
	}
	f.files = store.NewTable(f.base, f.codec, f.merging)
	return f
}

// WithLevel sets the level for new data, as [codec.WithLevel] does.
func WithLevel(level int) Option {
	return func(f *Fs) { f.codec = append(f.codec, codec.WithLevel(level)) }
}

// WithConcurrency sets the threads for each file, as [codec.WithConcurrency] does.
func WithConcurrency(n int) Option {
	return func(f *Fs) { f.codec = append(f.codec, codec.WithConcurrency(n)) }
}

// WithUncompressed leaves a new file plain if rule returns true for the name
// that it is created under. A file keeps its form when it is rewritten or
// renamed. The rule must not use the Fs.
func WithUncompressed(rule func(name string) bool) Option {
	return func(f *Fs) { f.keepPlain = rule }
}

// WithLogMerging keeps a log of small writes smaller than its text. Without it, each Write
// with O_APPEND adds a frame of about 55 bytes, and a single line is too short to
// compress.
//
// Merging replaces the file. So the caller promises that nothing outside this Fs writes,
// moves or truncates a file while the Fs appends to it: no other process, no shell and no
// logrotate. Otherwise lines may be lost.
func WithLogMerging() Option {
	return func(f *Fs) { f.merging = true }
}

// Name returns the name of this kind of file system.
func (f *Fs) Name() string { return "hzipfs" }
