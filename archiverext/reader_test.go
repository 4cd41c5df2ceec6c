package archiverext_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"testing"
	"testing/iotest"

	"github.com/hzip/hzip/codec"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sample is letters and runs of zeros, some of them longer than a block.
func sample(n int) (data []byte) {
	r := rand.New(rand.NewPCG(1, 2))
	for len(data) < n {
		for range r.IntN(5000) {
			data = append(data, 'a'+byte(r.ExpFloat64()*3))
		}
		data = append(data, make([]byte, r.IntN(1<<r.IntN(19)))...)
	}
	return data[:n]
}

// eachSource opens packed as a stream, and as a file that starts with other data.
func eachSource(t *testing.T, f format, packed []byte, check func(t *testing.T, r io.ReadCloser)) {
	file := bytes.NewReader(append([]byte("before"), packed...))
	_, err := file.Seek(int64(len("before")), io.SeekStart)
	must(t, err)
	for name, source := range map[string]io.Reader{"stream": bytes.NewBuffer(packed), "file": file} {
		t.Run(name, func(t *testing.T) {
			r, err := f.OpenReader(source)
			must(t, err)
			if _, seeks := r.(io.Seeker); seeks != (name == "file") {
				t.Errorf("seeks: %v", seeks)
			}
			check(t, r)
		})
	}
}

func TestReaderKeepsTheContractsOfIO(t *testing.T) {
	for _, data := range [][]byte{nil, {0}, sample(300 << 10)} {
		eachSource(t, format{}, codec.Encode(nil, data), func(t *testing.T, r io.ReadCloser) {
			must(t, iotest.TestReader(r, data))
		})
	}
}

func TestReadSeekAndCopyMix(t *testing.T) {
	data := append(sample(2<<20), make([]byte, 40<<20)...)
	eachSource(t, format{}, codec.Encode(nil, data), func(t *testing.T, r io.ReadCloser) {
		random, at := rand.New(rand.NewPCG(3, 4)), 0
		for at < 3<<20 {
			p := make([]byte, random.IntN(9000))
			if _, err := io.ReadFull(r, p); err != nil || !bytes.Equal(p, data[at:at+len(p)]) {
				t.Fatalf("wrong read at %d: %v", at, err)
			}
			at += len(p)
			if seeker, ok := r.(io.Seeker); ok && random.IntN(20) == 0 {
				at += 77
				if got, err := seeker.Seek(77, io.SeekCurrent); got != int64(at) || err != nil {
					t.Fatalf("Seek gave %d, %v; want %d", got, err, at)
				}
			}
		}
		must(t, r.Close()) // and read on, as archiver alpha.8 does
		var rest bytes.Buffer
		if _, err := io.Copy(&rest, r); err != nil || !bytes.Equal(rest.Bytes(), data[at:]) {
			t.Errorf("wrong copy: %v", err)
		}
	})
}

func TestMaxSize(t *testing.T) {
	packed := codec.Encode(nil, sample(300<<10))
	for limit, want := range map[int64]error{0: nil, -1: nil, 300 << 10: nil, 300<<10 - 1: codec.ErrTooLarge} {
		eachSource(t, format{MaxSize: limit}, packed, func(t *testing.T, r io.ReadCloser) {
			if n, err := io.Copy(io.Discard, r); !errors.Is(err, want) || want != nil && n > limit {
				t.Errorf("limit %d: got %d bytes and %v", limit, n, err)
			}
		})
	}
}

func TestHuffZipFileIsReadFromTheFront(t *testing.T) {
	packed := []byte{3, 'a', 1, 0, 0, 0, 0, 'b', 1, 1, 0, 0, 0, 0, 0b110}
	eachSource(t, format{}, packed, func(t *testing.T, r io.ReadCloser) {
		if got, err := io.ReadAll(r); string(got) != "abb" || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	})
}

func TestOpeningReadsNothing(t *testing.T) {
	source := bytes.NewReader(codec.Encode(nil, []byte("data")))
	for _, r := range []io.Reader{source, iotest.HalfReader(source)} {
		opened, err := legacy{}.OpenReader(r)
		must(t, errors.Join(err, opened.Close()))
		if source.Len() != int(source.Size()) {
			t.Error("the source has moved")
		}
	}
}

func TestPipeIsAStreamThoughItHasSeek(t *testing.T) {
	in, out, err := os.Pipe()
	must(t, err)
	_, err = out.Write(codec.Encode(nil, []byte("data")))
	must(t, errors.Join(err, out.Close()))
	r, err := format{}.OpenReader(in)
	must(t, err)
	if got, err := io.ReadAll(r); string(got) != "data" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	must(t, in.Close())
}
