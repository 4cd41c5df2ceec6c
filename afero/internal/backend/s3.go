package backend

import "errors"

// github.com/fclairamb/afero-s3.
func init() {
	register(&Backend{
		Name:       "s3",
		Traits:     Distant | Objects | WholeObjects | UploadsOnly | SeekReportsErrors | StatsPrefixes | KeepsFolderKey | KeysLackSlash,
		Recognize:  definedIn("/afero-s3"),
		FewEntries: 2, // the first key may be the folder's own
		Explain:    explainDenial,
	})
}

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
