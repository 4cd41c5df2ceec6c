package codec_test

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"slices"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestReaderWithAwkwardSources(t *testing.T) {
	plain := synth.Mixed(blockSize+5000, 1, 20000)
	stream, _ := chunked(t, plain, 70000)
	for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		must(t, iotest.TestReader(codec.NewReader(wrap(bytes.NewReader(stream))), plain))
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestReaderReadsNothingUntilAsked(t *testing.T) {
	z := codec.NewReader(readerFunc(func([]byte) (int, error) {
		t.Error("the source was read")
		return 0, io.EOF
	}))
	_, err := z.Read(nil)
	must(t, err)
	must(t, z.Close())
	_, err = z.Read(make([]byte, 1))
	wantError(t, err, fs.ErrClosed)
}

func TestSourceThatMakesNoProgress(t *testing.T) {
	stuck := readerFunc(func([]byte) (int, error) { return 0, nil })
	_, err := io.ReadAll(codec.NewReader(stuck))
	wantError(t, err, io.ErrNoProgress)
	_, err = codec.NewWriter(io.Discard).ReadFrom(stuck)
	wantError(t, err, io.ErrNoProgress)
}

func TestReadErrorsStick(t *testing.T) {
	plain := synth.Text(5*blockSize, 1)
	stream := codec.Encode(nil, plain)
	for _, n := range []int{0, 2, 8, len(stream) / 2, len(stream) - 1, len(stream)} {
		z := codec.NewReader(io.MultiReader(bytes.NewReader(stream[:n]), iotest.ErrReader(errBroken)))
		var out bytes.Buffer
		_, first := z.WriteTo(&out)
		_, next := z.Read(make([]byte, 1))
		for _, err := range []error{first, next, z.Close()} {
			wantError(t, err, errBroken)
		}
		wantBytes(t, out.Bytes(), plain[:out.Len()])

		z.Reset(bytes.NewReader(stream))
		got, err := io.ReadAll(z)
		must(t, err)
		wantBytes(t, got, plain)
	}
}

func TestWriteToReportsItsDestination(t *testing.T) {
	stream := codec.Encode(nil, synth.Text(5*blockSize, 1))
	for cause, want := range map[error]error{errBroken: errBroken, nil: io.ErrShortWrite, io.EOF: io.EOF} {
		n, err := codec.NewReader(bytes.NewReader(stream)).WriteTo(&fullDisk{room: 200000, err: cause})
		wantError(t, err, want)
		if n != 200000 {
			t.Errorf("WriteTo counted %d bytes", n)
		}
	}
}

func TestReadDiscardAndWritesInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rest := drawPlain(t, blockSize)
		z := codec.NewReader(bytes.NewReader(drawStream(t, rest)))
		for _, n := range rapid.SliceOf(rapid.IntRange(0, blockSize/2)).Draw(t, "steps") {
			want := rest[:min(n, len(rest))]
			rest = rest[len(want):]
			var got bytes.Buffer
			var taken int64
			var err error
			switch n % 3 {
			case 0:
				taken, err = io.CopyN(&got, z, int64(n))
			case 1:
				taken, err = z.WriteN(&got, int64(n))
			case 2:
				taken, err = z.Discard(int64(n))
				got.Write(want)
			}
			if int(taken) != len(want) || (err == io.EOF) != (n > len(want)) {
				t.Fatalf("a step of %d gave %d, %v; want %d", n, taken, err, len(want))
			}
			wantBytes(t, got.Bytes(), want)
		}
		var out bytes.Buffer
		_, err := z.WriteTo(&out)
		must(t, err)
		wantBytes(t, out.Bytes(), rest)
	})
}

func TestWriteNDecodesNoBlockBeyondItsBytes(t *testing.T) {
	const blocks, damaged = 40, 30
	plain := synth.Text(blocks*blockSize, 1)
	stream, ends := chunked(t, plain, blockSize)
	stream[ends[damaged]-100] ^= 1
	z := codec.NewReader(bytes.NewReader(stream), codec.WithConcurrency(4))
	var got bytes.Buffer
	_, err := z.WriteN(&got, damaged*blockSize-1)
	must(t, err)
	_, err = z.Discard(1 + blockSize)
	must(t, err)
	_, err = z.WriteTo(&got)
	must(t, err)
	wantBytes(t, got.Bytes(), slices.Concat(plain[:damaged*blockSize-1], plain[(damaged+1)*blockSize:]))
}

func TestInspect(t *testing.T) {
	frame, plain := everyKind(t)
	stream := slices.Concat(frame, frame, []byte{0})
	got, err := codec.Inspect(bytes.NewReader(stream))
	must(t, err)
	if got.Size != int64(2*len(plain)) || got.StoredSize != int64(len(stream)) || got.Frames != 2 || got.HuffZip ||
		!maps.Equal(got.Blocks, map[string]int64{"huffman": 4, "raw": 2, "repeat": 2, "planes": 2}) {
		t.Errorf("got %+v", got)
	}
	_, err = codec.Inspect(bytes.NewReader(frame[:len(frame)-1]))
	wantError(t, err, io.ErrUnexpectedEOF)
}

func TestCodes(t *testing.T) {
	for _, unit := range []uint64{1, 1 << 60} {
		got := codec.Codes([256]uint64{'a': 4 * unit, 'b': 2 * unit, 'c': unit, 'd': unit})
		if want := [256]string{'a': "0", 'b': "10", 'c': "110", 'd': "111"}; got != want {
			t.Errorf("got %q", got['a':'e'])
		}
	}
	if codec.Codes([256]uint64{'a': 9}) != [256]string{} || codec.Codes([256]uint64{}) != [256]string{} {
		t.Error("fewer than two bytes got a code")
	}
}
