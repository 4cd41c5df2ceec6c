package backend

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"

	"github.com/hzip/hzip/afero/internal/paths"
	"github.com/hzip/hzip/internal/ondisk"
)

// memory is afero's MemMapFs.
var memory = &backend{
	name:      "MemMapFS",
	traits:    InProcess | TrueFiles | ReadsAt | RenameKeepsSettings,
	recognize: recognizeMemoryFile,
	mend:      mendMemory,
	key:       fromRoot,
}

func fromRoot(path string) string { return filepath.Join(string(filepath.Separator), path) }

func recognizeMemoryFile(info fs.FileInfo) (Identity, bool) {
	if own, ok := info.(*mem.FileInfo); ok {
		return Identity{id: ID{data: own.FileData}}, true
	}
	return Identity{}, false
}

type memoryFs struct {
	Fs
	base *Base
	// ending is held during an append, and whenever MemMapFs reads a file's size without a lock of its own.
	ending *sync.Mutex
}

// sharedEnding lets several bases append to one MemMapFs. A caller's code, or a request, must not run under it.
var sharedEnding sync.Mutex

func mendMemory(inner Fs, base *Base) Fs {
	if base.isKnown && !base.anyLayer(Distant) {
		return memoryFs{inner, base, &sharedEnding}
	}
	return memoryFs{inner, base, new(sync.Mutex)}
}

func (m memoryFs) Open(path string, how Opening) (*Handle, error) {
	h, err := m.open(path, how)
	if err != nil {
		return h, err
	}
	file := memoryFile{File: h.File, ending: m.ending}
	if own, ok := h.layers[0].(*mem.File); ok && how.Stored && how.Writes() && h.Can(WritesAtOnce) {
		file.keepsTimeOf = own.Data()
	}
	if how.Has(os.O_APPEND) && m.base.Traits().Can(AppendsInPlace) {
		_, _ = h.Seek(0, io.SeekStart) // MemMapFs starts at the end. This fails only on a closed file
		file.File = appendingFile{h.File, m.ending}
	}
	h.File = file
	return h, nil
}

func (m memoryFs) open(path string, how Opening) (*Handle, error) {
	switch dir := paths.Dir(path); {
	case how.Has(os.O_APPEND):
		m.ending.Lock()
		defer m.ending.Unlock()
	case how.Exclusive() && ondisk.IsTempName(filepath.Base(path)) && dir != paths.Dir(dir):
		if _, err := m.base.given.Stat(dir); Missing(err) { // MemMapFs would bring a removed folder back
			return nil, err
		}
	case how.ByCreate && how.Found != nil && how.Found.id.data != nil: // Create would make a new file, with a wider mode
		inPlace := how
		inPlace.ByCreate = false
		if h, err := m.Fs.Open(path, inPlace); err == nil || Refuses(err) {
			return h, err
		}
	}
	return m.Fs.Open(path, how)
}

// A memoryFile reads, seeks and closes as a file on a disk does.
type memoryFile struct {
	afero.File
	ending      *sync.Mutex
	keepsTimeOf *mem.FileData // MemMapFs would set its time at Close
}

func (f memoryFile) Read(p []byte) (int, error) { return endAsEOF(f.File.Read(p)) }

func (f memoryFile) ReadAt(p []byte, offset int64) (int, error) {
	return endAsEOF(f.File.ReadAt(p, offset))
}

// endAsEOF mends the result of a read past the end.
func endAsEOF(n int, err error) (int, error) {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return n, io.EOF
	}
	return n, err
}

// Seek refuses a negative offset.
func (f memoryFile) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekEnd {
		f.ending.Lock()
		defer f.ending.Unlock()
	}
	var before int64
	if offset < 0 {
		before, _ = f.File.Seek(0, io.SeekCurrent) // the next call fails as well
	}
	at, err := f.File.Seek(offset, whence)
	if at < 0 { // also beside a cache's error, since its copy has moved all the same
		_, _ = f.File.Seek(before, io.SeekStart) // it has been there
		return 0, syscall.EINVAL
	}
	return at, err
}

func (f memoryFile) Close() error {
	if f.keepsTimeOf != nil {
		defer mem.SetModTime(f.keepsTimeOf, mem.GetFileInfo(f.keepsTimeOf).ModTime())
	}
	return f.File.Close()
}
