package backend

import (
	"path/filepath"
	"runtime"
	"syscall"
	"unicode/utf16"
)

// disk is afero's OsFs.
var disk = &backend{
	name:      "OsFs",
	traits:    OnDisk | TrueFiles | HasLinks | ReadsAt | RenameKeepsSettings,
	recognize: recognizeSystemFile,
	mend:      func(inner Fs, base *Base) Fs { return diskFs{inner, base.isKnown && base.layers == 1} },
	key:       absolute,
}

type diskFs struct {
	Fs
	isBare bool // no layer sees the flags
}

func (d diskFs) Open(path string, how Opening) (*Handle, error) {
	if d.isBare && how.Stored && how.Reads() { // the open that only writes must wait for a lease
		how.Flag |= noPolling
	}
	return d.Fs.Open(path, how)
}

// Stat knows a name that is too long on Windows, which has no code for that.
func (d diskFs) Stat(path string, keepLink bool) (*Info, error) {
	info, err := d.Fs.Stat(path, keepLink)
	if err != nil && runtime.GOOS == "windows" && len(utf16.Encode([]rune(filepath.Base(path)))) > maxName {
		err = syscall.ENAMETOOLONG
	}
	return info, err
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
