package backend

import (
	"errors"
	"io"

	"github.com/spf13/afero"
)

// github.com/fclairamb/afero-s3.
func init() {
	register(&Backend{
		Name:       "s3",
		Traits:     Distant | Objects | WholeObjects | UploadsOnly | SeekReportsErrors | StatsPrefixes | KeepsFolderKey | KeysLackSlash,
		Recognize:  definedIn("/afero-s3"),
		FewEntries: 2, // the first key may be the folder's own
		Explain:    explainDenial,
		Mend:       mendS3,
	})
}

// An s3Fs mends the handles of a base that ends in afero-s3.
type s3Fs struct{ afero.Fs }

func mendS3(base afero.Fs, isAlone bool) afero.Fs {
	if !isAlone { // a cache counts what it copies
		return base
	}
	return s3Fs{base}
}

func (s s3Fs) Open(name string) (afero.File, error) {
	file, err := s.Fs.Open(name)
	if err != nil {
		return nil, err
	}
	return &s3Reader{File: file}, nil
}

// An s3Reader does not take an object for empty because its HEAD request has failed.
// afero-s3 then opens the object as a folder of size 0.
type s3Reader struct {
	afero.File
	isSizeKnown bool
}

func (r *s3Reader) Read(p []byte) (int, error) {
	n, err := r.File.Read(p)
	if n > 0 || err != io.EOF || r.isSizeKnown {
		r.isSizeKnown = r.isSizeKnown || n > 0
		return n, err
	}
	info, err := r.Stat() // which gives the handle its size anew
	if err != nil {
		return 0, err
	}
	if info.IsDir() {
		return 0, ErrUndescribed
	}
	r.isSizeKnown = true
	return r.File.Read(p)
}

// ErrUndescribed reports a failed HEAD request, which afero-s3 turns into a folder.
var ErrUndescribed = errors.New("the store lists the object but does not describe it: check that it may be read, and that its name has no leading slash")

// ErrCannotList is the error for a name that S3 does not describe, if the bucket may not be listed either.
var ErrCannotList = errors.New("cannot tell whether the file exists without permission to list the bucket (s3:ListBucket)")

// explainDenial recognizes S3's error in the types of both versions of its SDK.
func explainDenial(err error) error {
	const code = "AccessDenied"
	var current interface{ ErrorCode() string }
	var older interface{ Code() string }
	if errors.As(err, &current) && current.ErrorCode() == code || errors.As(err, &older) && older.Code() == code {
		return ErrCannotList
	}
	return nil
}
