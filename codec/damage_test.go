package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// everyKind returns a small frame with a block of each kind.
func everyKind(t *testing.T) (stream, plain []byte) {
	pieces := [][]byte{
		synth.Text(300, 1), synth.Noise(20, 1), bytes.Repeat([]byte("x"), 50),
		synth.Counter(8<<10, 1, 1, binary.LittleEndian), synth.Sparse(900, 3),
	}
	stream, _ = inBlocks(t, pieces...)
	if s, err := codec.Inspect(bytes.NewReader(stream)); err != nil || len(s.Blocks) != 4 {
		t.Fatalf("the sample has kinds %v: %v", s.Blocks, err)
	}
	return stream, bytes.Join(pieces, nil)
}

func TestEveryProperPrefixFails(t *testing.T) {
	stream, plain := everyKind(t)
	for n := range len(stream) {
		for _, path := range allPaths {
			got, err := path.read(stream[:n])
			if !errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || !bytes.HasPrefix(plain, got) {
				t.Fatalf("%s of %d bytes gave %d bytes and %v", path.name, n, len(got), err)
			}
			if !strings.Contains(err.Error(), fmt.Sprintf("at byte %d:", n)) {
				t.Fatalf("%s of %d bytes does not say where they end: %v", path.name, n, err)
			}
		}
	}
}

func TestEveryFlippedBitFails(t *testing.T) {
	stream, plain := everyKind(t)
	stream, plain = appended(t, append(stream, 0, 0), []byte("more")), append(plain, "more"...)
	for bit := range 8 * len(stream) {
		stream[bit/8] ^= 1 << (bit % 8)
		for _, path := range allPaths {
			if got, err := path.read(stream); !aboutData(err) || !bytes.HasPrefix(plain, got) {
				t.Fatalf("%s with bit %d flipped gave %d bytes and %v", path.name, bit, len(got), err)
			}
		}
		stream[bit/8] ^= 1 << (bit % 8)
	}
}

func TestDamageIsReportedAtItsBlock(t *testing.T) {
	plain := synth.Text(8*blockSize, 1)
	stream, ends := chunked(t, plain, blockSize)
	stream[ends[4]+5000]++
	for _, path := range allPaths {
		got, err := path.read(stream)
		wantError(t, err, codec.ErrCorrupt)
		wantBytes(t, got, plain[:5*blockSize])
		if !strings.Contains(err.Error(), fmt.Sprintf("at byte %d:", ends[4])) {
			t.Errorf("%s: %v; the block is at %d", path.name, err, ends[4])
		}
	}
}

func TestNoUncheckedByteIsLeftInTheCallersBuffer(t *testing.T) {
	stream := codec.Encode(nil, synth.Noise(1000, 1))
	stream[500]++
	p := make([]byte, 1000)
	_, err := codec.NewReader(bytes.NewReader(stream)).Read(p)
	wantError(t, err, codec.ErrCorrupt)
	wantBytes(t, p, make([]byte, 1000))
	_, err = openAt(t, stream).ReadAt(p, 0)
	wantError(t, err, codec.ErrCorrupt)
	wantBytes(t, p, make([]byte, 1000))
}

func TestForeignInputIsNamed(t *testing.T) {
	for start, want := range map[string]string{
		"\x1f\x8b\x08\x00":       "gzip",
		"\x28\xb5\x2f\xfd":       "zstd",
		"\xfd7zXZ\x00":           "xz",
		"BZh9":                   "bzip2",
		"\x04\x22\x4d\x18":       "lz4",
		"PK\x03\x04":             "zip",
		"just text":              "not hzip",
		"\x00\x00\x00\x00":       "not hzip",
		codec.Magic + "\x02":     "a newer hzip",
		codec.Magic + "\x01\x80": "a newer hzip",
	} {
		for _, path := range allPaths {
			_, err := path.read([]byte(start + " and whatever follows that start"))
			if !errors.Is(err, codec.ErrHeader) || !strings.Contains(err.Error(), " "+want) {
				t.Errorf("%s of %q: got %v, want it to say %q", path.name, start, err, want)
			}
		}
	}
}

func TestMaxSize(t *testing.T) {
	plain := synth.Text(2*blockSize+10, 1)
	stream := codec.Encode(nil, plain)
	for _, path := range allPaths {
		for _, limit := range []int{0, blockSize, len(plain) - 1} {
			got, err := path.read(stream, codec.WithMaxSize(int64(limit)))
			if !errors.Is(err, codec.ErrTooLarge) || len(got) > limit {
				t.Errorf("%s with a limit of %d gave %d bytes and %v", path.name, limit, len(got), err)
			}
		}
		for _, limit := range []int{len(plain), -1} {
			got, err := path.read(stream, codec.WithMaxSize(int64(limit)))
			must(t, err)
			wantBytes(t, got, plain)
		}
	}
}

func TestPassThrough(t *testing.T) {
	text := synth.Text(2*blockSize, 1)
	for _, path := range sequentialPaths {
		for _, plain := range [][]byte{nil, {0}, {3, 'a', 1}, []byte("\x91HZ!"), text, slices.Concat([]byte{0, 0, 0}, text)} {
			got, err := path.read(plain, codec.WithPassThrough())
			must(t, err)
			wantBytes(t, got, plain)
		}
		_, err := path.read(codec.Encode(nil, text)[:100], codec.WithPassThrough())
		wantError(t, err, io.ErrUnexpectedEOF)
	}
}
