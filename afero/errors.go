package hzipfs

import (
	"io"
	"io/fs"
	"os"

	"github.com/hzip/hzip/afero/internal/basefs"
)

// pathError puts the caller's name on err. The cause stays one level down, where
// os.IsNotExist looks for it.
func pathError(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: basefs.Cause(err)}
}

// readError is pathError, but leaves io.EOF as callers compare it.
func readError(op, name string, err error) error {
	if err == io.EOF {
		return err
	}
	return pathError(op, name, err)
}

func linkError(op, oldname, newname string, err error) error {
	if err == nil {
		return nil
	}
	return &os.LinkError{Op: op, Old: oldname, New: newname, Err: basefs.Cause(err)}
}
