package archiverext_test

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
)

// TestMain fixes the seed of the property tests. -rapid.seed=0 draws a new one.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func drawLength(t *rapid.T) int {
	return rapid.SampledFrom([]int{512, 0, 1, 4, 1024, 5000, blockSize - 4, blockSize, 2*blockSize + 512}).Draw(t, "length")
}

func drawWithZeros(t *rapid.T) []byte {
	var parts [][]byte
	for range rapid.IntRange(1, 3).Draw(t, "parts") {
		parts = append(parts, append(bytes.Repeat([]byte("DISK"), drawLength(t)/4), make([]byte, drawLength(t))...))
	}
	if rapid.Bool().Draw(t, "tar") {
		parts = [][]byte{tarOf(parts...), make([]byte, drawLength(t))}
	}
	return append(slices.Concat(parts...), "end"[:rapid.IntRange(0, 1).Draw(t, "last")*3]...)
}

func TestEveryCallAgreesWithABytesReaderOrFails(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := append(drawWithZeros(t), 0)
		packed, whole := codec.Encode(nil, plain), false
		switch at := rapid.IntRange(0, len(plain)-1).Draw(t, "at"); rapid.IntRange(0, 3).Draw(t, "fault") {
		case 0, 1:
			packed = damagedAt(plain, at)
		case 2:
			packed = packed[:len(packed)-1-at%len(packed)]
		default:
			whole = true
		}
		opened, _ := format{}.OpenReader(bytes.NewReader(packed)) // it reads nothing yet
		r, model := opened.(interface {
			io.ReadSeeker
			io.ReaderAt
			io.WriterTo
		}), bytes.NewReader(plain)
		rest := func() []byte { return plain[len(plain)-model.Len():] }
		// check takes what a call gave of want. It may stop short only with a fault.
		check := func(got, want []byte, complete bool, err error) {
			failed := err != nil && err != io.EOF
			if !bytes.HasPrefix(want, got) || failed && whole || !failed && (complete || err == io.EOF) && len(got) < len(want) {
				t.Fatalf("got %d bytes and %v; want %d, or other bytes", len(got), err, len(want))
			}
		}
		advance := func(n int) { _, _ = model.Seek(int64(n), io.SeekCurrent) }
		t.Repeat(map[string]func(*rapid.T){
			"Read": func(t *rapid.T) {
				p := make([]byte, drawLength(t))
				n, err := r.Read(p)
				check(p[:n], rest(), n == 0 && len(p) > 0, err)
				advance(n)
			},
			"ReadAt": func(t *rapid.T) {
				p, at := make([]byte, drawLength(t)), drawLength(t)
				n, err := r.ReadAt(p, int64(at))
				check(p[:n], plain[min(at, len(plain)):min(at+len(p), len(plain))], true, err)
			},
			"WriteTo": func(*rapid.T) {
				var got bytes.Buffer
				_, err := r.WriteTo(&got)
				check(got.Bytes(), rest(), true, err)
				advance(got.Len())
			},
			"Seek": func(t *rapid.T) {
				offset := int64(drawLength(t) * rapid.IntRange(-1, 1).Draw(t, "sign"))
				whence := rapid.IntRange(0, 2).Draw(t, "whence")
				got, err := r.Seek(offset, whence)
				if err != nil && !whole {
					return
				}
				if want, wantErr := model.Seek(offset, whence); got != want || (err == nil) != (wantErr == nil) {
					t.Fatalf("got %d, %v; want %d, %v", got, err, want, wantErr)
				}
			},
		})
	})
}
