package backend

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"
)

// afero's MemMapFs.
func init() {
	register(&Backend{
		Name:       "MemMapFS",
		Traits:     InProcess | ShowsOwners | RenameKeepsSettings | IgnoresAppend,
		Recognize:  recognizeMemoryFile,
		Key:        fromRoot,
		MendHandle: mendMemoryHandle,
	})
}

func fromRoot(path string) string { return filepath.Join(string(filepath.Separator), path) }

func recognizeMemoryFile(info fs.FileInfo) (Identity, bool) {
	own, ok := info.(*mem.FileInfo)
	if !ok {
		return Identity{}, false
	}
	return Identity{ID: ID{memoryFile: memoryFile{own.FileData}}}, true
}

// A memoryFile is the part of an ID that only this back end sets.
type memoryFile struct{ data *mem.FileData }

// WasLastAt reports a file that has never been moved from path. It may have been replaced there.
func (m memoryFile) WasLastAt(path string) bool {
	return m.data != nil && strings.HasSuffix(m.data.Name(), fromRoot(path))
}

// CloseKeepingTime closes a handle of the file that may write. MemMapFs would set the time then.
func (m memoryFile) CloseKeepingTime(handle afero.File) error {
	if m.data != nil {
		defer mem.SetModTime(m.data, mem.GetFileInfo(m.data).ModTime())
	}
	return handle.Close()
}

// A memoryHandle reads and seeks as a handle on a disk does.
type memoryHandle struct{ afero.File }

func mendMemoryHandle(file afero.File, flag int) afero.File {
	if flag&os.O_APPEND != 0 { // MemMapFs starts at the end
		_, _ = file.Seek(0, io.SeekStart) // it fails only on a closed file
	}
	return memoryHandle{file}
}

// Read ends in io.EOF past the end too.
func (h memoryHandle) Read(p []byte) (int, error) {
	n, err := h.File.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

// Seek refuses a negative offset.
func (h memoryHandle) Seek(offset int64, whence int) (int64, error) {
	before, _ := h.File.Seek(0, io.SeekCurrent) // the next call fails as well
	at, err := h.File.Seek(offset, whence)
	if err == nil && at < 0 {
		_, _ = h.File.Seek(before, io.SeekStart) // it has been there
		return 0, syscall.EINVAL
	}
	return at, err
}
