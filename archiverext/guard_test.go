package archiverext_test

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/hzip/hzip/codec"
)

const blockSize = 128 << 10

// tarOf returns an archive, with its end marker.
func tarOf(members ...[]byte) []byte {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	for _, data := range members { // a buffer does not fail
		_ = w.WriteHeader(&tar.Header{Name: "a name for PAX: é", Size: int64(len(data))})
		_, _ = w.Write(data)
	}
	_ = w.Close()
	return archive.Bytes()
}

// damagedAt returns plain as a stream whose block at offset fails its check.
func damagedAt(plain []byte, offset int) []byte {
	var packed bytes.Buffer
	z := codec.NewWriter(&packed)
	_, _ = z.Write(plain[:min(offset/blockSize*blockSize+blockSize, len(plain))]) // a buffer does not fail
	_ = z.Flush()
	stream := codec.Encode(nil, plain)
	stream[packed.Len()-1] ^= 1
	return stream
}

func listTar(r io.Reader) (members int, err error) {
	for archive := tar.NewReader(r); ; members++ {
		if _, err := archive.Next(); err == io.EOF {
			return members, nil
		} else if err != nil {
			return members, err
		}
	}
}

func TestFaultAfterTheEndMarkerFailsTheArchive(t *testing.T) {
	for members, archive := range [][]byte{tarOf(), tarOf(sample(5000)), tarOf(make([]byte, 300<<10), nil)} {
		padded := slices.Concat(archive, make([]byte, 1<<20))
		whole := codec.Encode(nil, padded)
		for want, packed := range map[error][]byte{nil: whole, io.ErrUnexpectedEOF: whole[:len(whole)-1], codec.ErrCorrupt: damagedAt(padded, len(padded)-1)} {
			eachSource(t, format{}, packed, func(t *testing.T, r io.ReadCloser) {
				if got, err := listTar(r); got != members || !errors.Is(err, want) {
					t.Errorf("got %d members and %v; want %d and %v", got, err, members, want)
				}
			})
		}
	}
}

func TestDamageAfterZerosDoesNotShortenAnArchive(t *testing.T) {
	disk := append(append([]byte("DISK"), make([]byte, blockSize)...), sample(3*blockSize)...)
	packed := damagedAt(tarOf(disk, []byte("second"), []byte("third")), blockSize)
	r, err := format{}.OpenReader(bytes.NewReader(packed))
	must(t, err)
	archive := tar.NewReader(r)
	_, err = archive.Next()
	must(t, err)
	_, err = archive.Read(make([]byte, 4096))
	must(t, err)
	for range 2 {
		_, err = archive.Next()
		must(t, err)
	}
	if got, err := io.ReadAll(archive); string(got) != "third" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestFlushedDataArrivesAtOnce(t *testing.T) {
	zeros := make([]byte, 4096)
	live := tarOf(zeros)
	for _, message := range [][]byte{[]byte("ping\x00"), {0}, zeros, append([]byte("ping"), zeros...), live[:len(live)-1024]} {
		synctest.Test(t, func(t *testing.T) { // which fails if the reader waits
			in, out := io.Pipe()
			w, err := format{}.OpenWriter(out)
			must(t, err)
			go func() {
				_, _ = w.Write(message) // the reader would miss it
				_ = w.(interface{ Flush() error }).Flush()
			}()
			r, err := format{}.OpenReader(in)
			must(t, err)
			got := make([]byte, len(message))
			if _, err := io.ReadFull(r, got); err != nil || !bytes.Equal(got, message) {
				t.Errorf("got other bytes: %v", err)
			}
		})
	}
}

// A panicky source panics at one of its reads.
type panicky struct {
	io.ReadSeeker
	left int
}

func (p *panicky) Read(b []byte) (int, error) {
	p.left--
	if p.left == 0 {
		panic(io.ErrClosedPipe)
	}
	return p.ReadSeeker.Read(b)
}

func TestAPanicLeavesNoLockAndNoWrongByte(t *testing.T) {
	data := bytes.Repeat([]byte("some letters"), blockSize)
	for at := range 8 {
		r, err := format{Concurrency: 3}.OpenReader(&panicky{bytes.NewReader(codec.Encode(nil, data)), at + 1})
		must(t, err)
		func() {
			defer func() {
				if value := recover(); value != io.ErrClosedPipe {
					t.Errorf("read %d: recovered %v", at, value)
				}
			}()
			_, _ = io.Copy(io.Discard, r)
		}()
		got := make([]byte, len(data))
		if _, err := r.(io.ReaderAt).ReadAt(got, 0); err == nil && !bytes.Equal(got, data) || err != nil && at > 1 {
			t.Errorf("read %d: other bytes, or %v", at, err)
		}
	}
}
