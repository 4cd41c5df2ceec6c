package archiverext

import (
	"context"
	"io"
)

// LegacyFormat is [Format], with the same fields, for archiver v4.0.0-alpha.8.
type LegacyFormat[M ~struct{ ByName, ByStream bool }] Format[M]

// Name returns ".hzip".
func (LegacyFormat[M]) Name() string { return extension }

// Match is [Format.Match] without a context.
func (f LegacyFormat[M]) Match(filename string, stream io.Reader) (M, error) {
	return Format[M](f).Match(context.Background(), filename, stream)
}

// OpenWriter is [Format.OpenWriter].
func (f LegacyFormat[M]) OpenWriter(w io.Writer) (io.WriteCloser, error) {
	return Format[M](f).OpenWriter(w)
}

// OpenReader is [Format.OpenReader].
func (f LegacyFormat[M]) OpenReader(r io.Reader) (io.ReadCloser, error) {
	return Format[M](f).OpenReader(r)
}
