package hzipfs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/codec"
)

// pathError puts the caller's name on err. The cause stays one level down, where
// os.IsNotExist looks for it.
func pathError(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: backend.Cause(err)}
}

// readError is pathError, but leaves io.EOF as callers compare it.
func readError(op, name string, err error) error {
	if err == io.EOF {
		return err
	}
	if errors.Is(err, codec.ErrCorrupt) {
		err = fmt.Errorf("%w (hzipfilter --recover restores the intact data)", backend.Cause(err))
	}
	return pathError(op, name, err)
}

func linkError(op, oldname, newname string, err error) error {
	if err == nil {
		return nil
	}
	return &os.LinkError{Op: op, Old: oldname, New: newname, Err: backend.Cause(err)}
}
