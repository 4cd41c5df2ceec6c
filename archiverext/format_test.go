package archiverext_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hzip/hzip/archiverext"
	"github.com/hzip/hzip/codec"
)

// The method sets of archiver/v4, which these tests do not run against.
type (
	matchResult struct{ ByName, ByStream bool }

	compression interface {
		OpenWriter(w io.Writer) (io.WriteCloser, error)
		OpenReader(r io.Reader) (io.ReadCloser, error)
	}
	alpha8 interface {
		compression
		Name() string
		Match(filename string, stream io.Reader) (matchResult, error)
	}
	alpha9 interface {
		compression
		Extension() string
		Match(ctx context.Context, filename string, stream io.Reader) (matchResult, error)
	}

	format = archiverext.Format[matchResult]
	legacy = archiverext.LegacyFormat[matchResult]
)

var (
	_ alpha8 = legacy{}
	_ alpha9 = format{}
)

func TestNames(t *testing.T) {
	if got := (legacy{}).Name() + " " + (format{}).Extension() + " " + (format{}).MediaType(); got != ".hzip .hzip application/x-hzip" {
		t.Error(got)
	}
}

func TestMatch(t *testing.T) {
	packed := string(codec.Encode(nil, []byte("data")))
	for _, c := range []struct {
		name   string
		stream io.Reader
		want   matchResult
	}{
		{"a.hzip", nil, matchResult{ByName: true}},
		{"/some/dir/A.TAR.HZip", strings.NewReader(""), matchResult{ByName: true}},
		{"a.hzip", strings.NewReader(packed), matchResult{true, true}},
		{"", iotest.OneByteReader(strings.NewReader(packed)), matchResult{ByStream: true}},
		{"", strings.NewReader(packed[:3]), matchResult{}},
		{"dir.hzip/a", strings.NewReader("other data"), matchResult{}},
		{"a.hzip.gz", nil, matchResult{}},
		{"hzip", nil, matchResult{}},
	} {
		if got, err := (legacy{}).Match(c.name, c.stream); got != c.want || err != nil {
			t.Errorf("%q: got %v, %v; want %v", c.name, got, err, c.want)
		}
	}
	if _, err := (format{}).Match(t.Context(), "", iotest.ErrReader(io.ErrClosedPipe)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failing stream gave %v", err)
	}
}

func TestWriterTakesTheLevel(t *testing.T) {
	data := sample(300 << 10)
	sizes := map[int]bool{}
	for _, level := range []int{0, 1, 9} {
		var packed bytes.Buffer
		w, err := legacy{Level: level, Concurrency: 2}.OpenWriter(&packed)
		must(t, err)
		_, err = io.Copy(w, iotest.HalfReader(bytes.NewReader(data)))
		must(t, errors.Join(err, w.Close(), w.Close()))
		if !bytes.Equal(packed.Bytes(), codec.Encode(nil, data, codec.WithLevel(level))) {
			t.Errorf("level %d differs from the codec's", level)
		}
		sizes[packed.Len()] = true
	}
	if len(sizes) < 2 {
		t.Error("the sample does not tell levels apart")
	}
}

func TestCloseErrKeepsAFailure(t *testing.T) {
	var closeErr error
	f := format{CloseErr: &closeErr}
	_, broken := io.Pipe()
	must(t, broken.Close())
	for _, destination := range []io.Writer{broken, io.Discard} {
		w, err := f.OpenWriter(destination)
		must(t, err)
		if err := w.Close(); (err != nil) != (destination == broken) || !errors.Is(closeErr, io.ErrClosedPipe) {
			t.Errorf("Close returned %v and left %v", err, closeErr)
		}
	}
}

func TestLongBlocksComeBack(t *testing.T) {
	data := bytes.Repeat(sample(200<<10), 6)
	var packed bytes.Buffer
	w, err := legacy{Level: codec.LevelRepeats}.OpenWriter(&packed)
	must(t, err)
	_, err = w.Write(data)
	must(t, errors.Join(err, w.Close()))
	if summary, err := codec.Inspect(bytes.NewReader(packed.Bytes())); summary.Blocks["long"] == 0 {
		t.Fatalf("the blocks are %v: %v", summary.Blocks, err)
	}
	r, err := format{}.OpenReader(&packed)
	must(t, err)
	got, err := io.ReadAll(r)
	must(t, errors.Join(err, r.Close()))
	if !bytes.Equal(got, data) {
		t.Error("other bytes came back")
	}
}

func TestTheFirstWriteReachesTheDestination(t *testing.T) {
	_, broken := io.Pipe()
	must(t, broken.Close())
	for _, source := range []io.Reader{strings.NewReader("by Write"), iotest.HalfReader(strings.NewReader("by ReadFrom"))} {
		w, err := format{Level: 8}.OpenWriter(broken)
		must(t, err)
		if _, err := io.Copy(w, source); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%T gave %v", source, err)
		}
	}
}
