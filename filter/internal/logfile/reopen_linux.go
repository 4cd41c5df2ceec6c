package logfile

import (
	"errors"
	"fmt"
	"os"

	"github.com/hzip/hzip/internal/ondisk"
)

// reopen opens the same file for reading and, unless it is append-only, for writing. It marks it as a log.
func reopen(file *os.File) (*os.File, error) {
	path := fmt.Sprint("/proc/self/fd/", file.Fd())
	editor, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		editor, err = os.Open(path)
	}
	if err != nil {
		return nil, errors.Unwrap(err) // the path would mean nothing to the user
	}
	ondisk.MarkAsLog(editor, true)
	return editor, nil
}
