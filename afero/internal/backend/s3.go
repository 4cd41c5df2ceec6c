package backend

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/spf13/afero"
)

// s3 is github.com/fclairamb/afero-s3.
var s3 = &backend{
	name:       "s3",
	traits:     Distant | WholeObjects | Uploads | StatsPrefixes,
	recognize:  definedIn("/afero-s3"),
	mend:       func(inner Fs, base *Base) Fs { return s3Fs{folderKeysFs{inner, base}} },
	fewEntries: 2, // the first key may be the folder's own
}

type s3Fs struct{ folderKeysFs }

// ErrCannotList is the error for a name that S3 does not describe, if the bucket may not be listed either.
var ErrCannotList = errors.New("cannot tell whether the file exists without permission to list the bucket (s3:ListBucket)")

// Stat explains a denial, which has another type in each version of S3's SDK.
func (s s3Fs) Stat(path string, keepLink bool) (*Info, error) {
	info, err := s.Fs.Stat(path, keepLink)
	const code = "AccessDenied"
	var current interface{ ErrorCode() string }
	var older interface{ Code() string }
	if errors.As(err, &current) && current.ErrorCode() == code || errors.As(err, &older) && older.Code() == code {
		err = fmt.Errorf("%w: %w", ErrCannotList, Cause(err))
	}
	return info, err
}

// ListedPath drops a leading slash: "/a" is another key than "a", though a listing of "/" shows "a".
func (s3Fs) ListedPath(path string) string { return strings.TrimPrefix(path, "/") }

func (s s3Fs) Open(path string, how Opening) (*Handle, error) {
	h, err := s.Fs.Open(path, how)
	if err == nil && how.Found != nil && how.Found.Can(Uploads) {
		h.File = &s3Reader{File: h.File, found: how.Found}
	}
	return h, err
}

// An s3Reader does not take an object for empty because its HEAD request has failed.
// afero-s3 then opens the object as a folder of size 0.
type s3Reader struct {
	afero.File
	found       *Info
	isSizeKnown bool
}

// Stat spares a request, since an object cannot change.
func (r *s3Reader) Stat() (fs.FileInfo, error) { return new(*r.found), nil }

func (r *s3Reader) Read(p []byte) (int, error) {
	n, err := r.File.Read(p)
	if n > 0 || err != io.EOF || r.isSizeKnown {
		r.isSizeKnown = r.isSizeKnown || n > 0
		return n, err
	}
	info, err := r.File.Stat() // which gives the handle its size anew
	if err != nil {
		return 0, err
	}
	if info.IsDir() {
		return 0, ErrUndescribed
	}
	r.isSizeKnown = true
	return r.File.Read(p)
}
