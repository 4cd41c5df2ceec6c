// Package hzipfs is an [afero.Fs] that stores its files compressed in another.
//
// The file "name" is the ordinary hzip file "name.hzip" in the base. Programs
// see plain bytes and plain sizes, and may seek, append and edit. Plain files
// that are already in the base stay as they are, readable and writable.
//
// All handles of one [Fs] see a write at once. It reaches the base by Sync or
// Close at the latest, so check their errors. Use one Fs for a base: two are
// like two processes, which must not write one file at the same time.
package hzipfs

import (
	"sync"
	"sync/atomic"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/codec"
)

// An Fs compresses the files of its base. It is safe for concurrent use.
//
// Its methods behave as the functions of package os do, whatever the base, and
// their errors carry the caller's names.
type Fs struct {
	base      afero.Fs
	codec     []codec.Option
	keepPlain func(name string) bool

	// tree is held for writing while names come, go or move.
	tree     sync.RWMutex
	nodes    nodeTable
	listings listingTable
	origin   atomic.Pointer[origin]
	// appending serves bases on which O_APPEND holds for the first write only.
	appending sync.Mutex
}

var _ interface {
	afero.Fs
	afero.Symlinker
} = (*Fs)(nil)

// An Option changes a default.
type Option func(*Fs)

// New returns a file system on top of base.
func New(base afero.Fs, opts ...Option) *Fs {
	f := &Fs{base: base}
	for _, opt := range opts {
		if opt != nil {
			opt(f)
		}
	}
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

// Name returns the name of this kind of file system.
func (f *Fs) Name() string { return "hzipfs" }
