// Package archiverext makes hzip a compression format of github.com/mholt/archives
// and of its predecessor, github.com/mholt/archiver/v4:
//
//	archives.RegisterFormat(archiverext.Format[archives.MatchResult]{Level: 8})
//	archiver.RegisterFormat(archiverext.Format[archiver.MatchResult]{Level: 8})       // v4.0.0-alpha.9
//	archiver.RegisterFormat(archiverext.LegacyFormat[archiver.MatchResult]{Level: 8}) // v4.0.0-alpha.8
//
// The types are generic in the library's MatchResult so that this package
// imports neither: requiring archives would break the build of archiver's users.
package archiverext

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/hzip/hzip/codec"
)

const extension = ".hzip"

// Format is hzip for archives and for archiver v4.0.0-alpha.9. M is the
// library's MatchResult. The zero value is ready to use.
type Format[M ~struct{ ByName, ByStream bool }] struct {
	// Level goes from 1 (fastest) to 9 (smallest). 0 is the default.
	Level int
	// Concurrency is how many blocks are coded at once. 0 is the default.
	Concurrency int
	// MaxSize, if positive, makes reading fail with codec.ErrTooLarge when the
	// plain data is larger than that many bytes.
	MaxSize int64
	// CloseErr, if set, receives the error of a writer's Close that fails. The libraries drop
	// that error, though it means that the archive is truncated. Use a separate variable for
	// each archive that is being written.
	CloseErr *error
}

// Extension returns ".hzip".
func (Format[M]) Extension() string { return extension }

// MediaType returns "application/x-hzip".
func (Format[M]) MediaType() string { return "application/x-hzip" }

// Match reports whether filename ends in ".hzip", in any letter case, and
// whether stream starts with hzip's magic. The stream may be nil or short.
func (Format[M]) Match(_ context.Context, filename string, stream io.Reader) (M, error) {
	result := struct{ ByName, ByStream bool }{ByName: strings.HasSuffix(strings.ToLower(filename), extension)}
	if stream == nil {
		return M(result), nil
	}
	var start [len(codec.Magic)]byte
	n, err := io.ReadFull(stream, start[:])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	result.ByStream = string(start[:n]) == codec.Magic
	return M(result), err
}

// OpenWriter returns a writer that compresses to w. Closing it ends the stream
// and leaves w open. It also has the method Flush() error, as [codec.Writer] has.
func (f Format[M]) OpenWriter(w io.Writer) (io.WriteCloser, error) {
	return &writer{stream: codec.NewWriter(w, f.options()...), closeErr: f.CloseErr}, nil
}

// OpenReader returns a reader that decompresses r. It reads r only during its
// own calls, and need not be closed. If r can seek, it is also an [io.Seeker]
// and an [io.ReaderAt], and reads only the blocks that it needs.
func (f Format[M]) OpenReader(r io.Reader) (io.ReadCloser, error) {
	if source, ok := r.(io.ReadSeeker); ok {
		if start, err := source.Seek(0, io.SeekCurrent); err == nil {
			return &seekingReader{source: sharedSource{ReadSeeker: source, start: start}, options: f.options()}, nil
		}
	}
	return &guardedReader{plain: codec.NewReader(r, f.options()...)}, nil
}

func (f Format[M]) options() []codec.Option {
	options := []codec.Option{codec.WithLevel(f.Level), codec.WithConcurrency(f.Concurrency)}
	if f.MaxSize > 0 {
		options = append(options, codec.WithMaxSize(f.MaxSize))
	}
	return options
}

type writer struct {
	stream   *codec.Writer
	closeErr *error
	started  bool
}

// start writes the stream's header. The codec may hold megabytes back until Close, whose
// error the libraries drop. A destination that takes nothing must fail before that.
func (w *writer) start() {
	if !w.started {
		w.started = true
		_ = w.stream.Flush() // the stream's next call repeats an error
	}
}

func (w *writer) Write(p []byte) (int, error) {
	w.start()
	return w.stream.Write(p)
}

func (w *writer) ReadFrom(r io.Reader) (int64, error) {
	w.start()
	return w.stream.ReadFrom(r)
}

func (w *writer) Flush() error { return w.stream.Flush() }

func (w *writer) Close() error {
	err := w.stream.Close()
	if err != nil && w.closeErr != nil {
		*w.closeErr = err
	}
	return err
}
