package safefile

import (
	"errors"
	"io/fs"
	"os"
	"sync"

	"github.com/hzip/hzip/filter/internal/signals"
	"github.com/hzip/hzip/internal/ondisk"
)

var (
	// alive is held for reading while a private file comes or goes. A signal takes it for good.
	alive sync.RWMutex
	// committing is held for reading during a commit, which a signal lets finish.
	committing sync.RWMutex
	private    sync.Map // of the paths

	removeOnSignal = sync.OnceFunc(func() {
		signals.BeforeExit(func() {
			committing.Lock()
			alive.Lock()
			for path := range private.Range {
				_ = os.Remove(path.(string)) // nothing more can be done about a failure
			}
		})
	})
)

func createPrivate(dir string, perm fs.FileMode) (*os.File, error) {
	removeOnSignal()
	alive.RLock()
	defer alive.RUnlock()
	path := dir + ondisk.TempName()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL|NoPolling, perm)
	if err == nil {
		private.Store(path, true)
	}
	return file, err
}

func removePrivate(path string) {
	alive.RLock()
	defer alive.RUnlock()
	if _, found := private.LoadAndDelete(path); found {
		_ = os.Remove(path) // nothing more can be done about a failure
	}
}

// publish gives a private file its name. Without replace it fails if that is taken.
func publish(from, to string, replace bool) error {
	alive.RLock()
	defer alive.RUnlock()
	rename := renameIfFree
	if replace {
		rename = os.Rename
	}
	err := rename(from, to)
	if !replace && err != nil && !errors.Is(err, fs.ErrExist) {
		// Unlike a plain rename, a link never overwrites. Discard drops the old name.
		if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
		if _, err := os.Lstat(to); err == nil { // a file system without links
			return fs.ErrExist
		}
		err = os.Rename(from, to)
	}
	if err == nil {
		private.Delete(from)
	}
	return err
}
