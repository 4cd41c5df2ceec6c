package backend

import (
	"path/filepath"
	"runtime"
	"syscall"
)

// afero's OsFs.
func init() {
	register(&Backend{
		Name:      "OsFs",
		Traits:    OnDisk | ShowsOwners | HasLinks | ReadsAt | RenameKeepsSettings,
		Recognize: recognizeSystemFile,
		Key:       absolute,
	})
}

func absolute(path string) string {
	if runtime.GOOS == "windows" { // where "C:a" and `\a` are relative too
		if absolute, err := filepath.Abs(path); err == nil {
			return absolute
		}
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	cwd, _ := syscall.Getwd() // without one, the path stays relative
	return filepath.Join(cwd, path)
}
