package codec_test

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

const blockSize = block.MaxSize

var errBroken = errors.New("broken on purpose")

// TestMain fixes the seed of the property tests. -rapid.seed=0 draws a new one.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A tester is a *testing.T or a *rapid.T.
type tester = rapid.TB

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t tester, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func wantBytes(t tester, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		t.Fatalf("got %d bytes, want %d; they differ from byte %d on", len(got), len(want), same)
	}
}

func wantDecode(t tester, stream, want []byte) {
	t.Helper()
	got, err := codec.Decode(nil, stream)
	must(t, err)
	wantBytes(t, got, want)
}

// aboutData reports one of the errors that the package documents for bad input.
func aboutData(err error) bool {
	return errors.Is(err, codec.ErrHeader) || errors.Is(err, codec.ErrCorrupt) || errors.Is(err, io.ErrUnexpectedEOF)
}

// inBlocks returns one frame with a block for each piece, and where each ends.
func inBlocks(t tester, pieces ...[]byte) (stream []byte, ends []int) {
	var out bytes.Buffer
	z := codec.NewWriter(&out)
	for _, piece := range pieces {
		_, err := z.Write(piece)
		must(t, errors.Join(err, z.Flush()))
		ends = append(ends, out.Len())
	}
	must(t, z.Close())
	return out.Bytes(), ends
}

func chunked(t tester, plain []byte, size int) (stream []byte, ends []int) {
	return inBlocks(t, slices.Collect(slices.Chunk(plain, size))...)
}

func openAt(t tester, stream []byte) *codec.ReaderAt {
	t.Helper()
	z, err := codec.NewReaderAt(bytes.NewReader(stream), int64(len(stream)))
	must(t, err)
	return z
}

// appended returns the stream with a frame for plain that continues its chain.
func appended(t tester, stream, plain []byte) []byte {
	out := bytes.NewBuffer(stream)
	z := codec.NewWriter(nil)
	z.ResetAppend(out, openAt(t, stream))
	_, err := z.Write(plain)
	must(t, errors.Join(err, z.Close()))
	return out.Bytes()
}

// drawPlain draws data of up to about limit bytes.
func drawPlain(t *rapid.T, limit int) (plain []byte) {
	for range rapid.IntRange(1, 4).Draw(t, "stretches") {
		kind := synth.Kinds[rapid.IntRange(0, len(synth.Kinds)-1).Draw(t, "kind")]
		size := limit / 2 * rapid.IntRange(0, 16).Draw(t, "sixteenths") / 16
		plain = append(plain, kind.Make(size+rapid.IntRange(0, 70).Draw(t, "excess"), rapid.Uint64().Draw(t, "seed"))...)
	}
	return plain
}

// drawStream cuts plain into blocks and frames, which it joins, appends and pads.
func drawStream(t *rapid.T, plain []byte) (stream []byte) {
	for first := true; first || len(plain) > 0; first = false {
		part := plain[:len(plain)-rapid.IntRange(0, len(plain)).Draw(t, "left")]
		plain = plain[len(part):]
		if !first && rapid.Bool().Draw(t, "append") {
			stream = appended(t, stream, part)
		} else {
			frame, _ := chunked(t, part, len(part)/rapid.IntRange(1, 20).Draw(t, "blocks")+1)
			stream = append(stream, frame...)
		}
		stream = append(stream, make([]byte, rapid.SampledFrom([]int{0, 0, 1, 700}).Draw(t, "padding"))...)
	}
	return stream
}

// A readPath is one way to get all of a stream's plain bytes.
type readPath struct {
	name string
	read func(stream []byte, opts ...codec.Option) ([]byte, error)
}

var sequentialPaths = []readPath{
	{"Decode", func(stream []byte, opts ...codec.Option) ([]byte, error) { return codec.Decode(nil, stream, opts...) }},
	{"Read", func(stream []byte, opts ...codec.Option) ([]byte, error) {
		return io.ReadAll(codec.NewReader(bytes.NewReader(stream), opts...))
	}},
	{"WriteTo", func(stream []byte, opts ...codec.Option) ([]byte, error) {
		var out bytes.Buffer
		opts = append([]codec.Option{codec.WithConcurrency(3)}, opts...)
		_, err := codec.NewReader(bytes.NewReader(stream), opts...).WriteTo(&out)
		return out.Bytes(), err
	}},
}

var allPaths = append(slices.Clip(sequentialPaths), readPath{"ReadAt", readAllAt})

func readAllAt(stream []byte, opts ...codec.Option) ([]byte, error) {
	z, err := codec.NewReaderAt(bytes.NewReader(stream), int64(len(stream)), opts...)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.NewSectionReader(z, 0, z.Size()))
}

// A countingSource counts what is read from it.
type countingSource struct {
	io.ReaderAt
	bytes, calls atomic.Int64
}

func (c *countingSource) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes.Add(int64(len(p)))
	c.calls.Add(1)
	return c.ReaderAt.ReadAt(p, offset)
}

// A fullDisk takes room bytes, and then fails with err, which may be nil.
type fullDisk struct {
	bytes.Buffer
	room int
	err  error
}

func (d *fullDisk) Write(p []byte) (int, error) {
	n, _ := d.Buffer.Write(p[:min(len(p), d.room-d.Len())])
	if n < len(p) {
		return n, d.err
	}
	return n, nil
}
