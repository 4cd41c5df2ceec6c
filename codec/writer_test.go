package codec_test

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// The test would hang if a reader waited for more than was flushed.
func TestFlushedBytesArriveWithoutMore(t *testing.T) {
	for name, copyAll := range map[string]func(io.Writer, *codec.Reader) (int64, error){
		"WriteTo": func(w io.Writer, z *codec.Reader) (int64, error) { return z.WriteTo(w) },
		"Read":    func(w io.Writer, z *codec.Reader) (int64, error) { return io.Copy(w, struct{ io.Reader }{z}) },
	} {
		t.Run(name, func(t *testing.T) {
			storedOut, storedIn := io.Pipe()
			plainOut, plainIn := io.Pipe()
			go func() {
				_, err := copyAll(plainIn, codec.NewReader(storedOut, codec.WithConcurrency(4)))
				plainIn.CloseWithError(err)
			}()
			z := codec.NewWriter(storedIn, codec.WithConcurrency(4))
			for _, n := range []int{1, 100, blockSize, 3*blockSize + 1, 1} {
				want, got, written := synth.Text(n, 1), make([]byte, n), make(chan error)
				go func() {
					_, err := z.Write(want)
					written <- errors.Join(err, z.Flush())
				}()
				_, err := io.ReadFull(plainOut, got)
				must(t, errors.Join(err, <-written))
				wantBytes(t, got, want)
			}
			must(t, errors.Join(z.Close(), storedIn.Close()))
			_, err := plainOut.Read(make([]byte, 1))
			wantError(t, err, io.EOF)
		})
	}
}

func TestWriteErrorsStick(t *testing.T) {
	plain := synth.Text(20*blockSize, 1)
	size := len(codec.Encode(nil, plain))
	for _, threads := range []int{1, 4} {
		for _, room := range []int{0, 3, size / 2, size - 1} {
			for _, cause := range []error{errBroken, nil} {
				want := cmp.Or(cause, io.ErrShortWrite)
				disk := &fullDisk{room: room, err: cause}
				z := codec.NewWriter(disk, codec.WithConcurrency(threads))
				if _, err := z.Write(plain); room < size-1 {
					wantError(t, err, want)
				}
				wantError(t, z.Close(), want)
				disk.room = 2 * size // the frame must not go on after its hole
				_, err := z.Write(plain)
				for _, err := range []error{err, z.Flush(), z.Close()} {
					wantError(t, err, want)
				}
				if disk.Len() != room {
					t.Fatalf("%d bytes were written after the error", disk.Len()-room)
				}
			}
		}
	}
}

func TestFailedSourceLeavesNoWholeFrame(t *testing.T) {
	for _, cause := range []error{errBroken, io.ErrUnexpectedEOF} {
		var out bytes.Buffer
		z := codec.NewWriter(&out)
		n, err := z.ReadFrom(io.MultiReader(bytes.NewReader(synth.Text(300000, 1)), iotest.ErrReader(cause)))
		wantError(t, err, cause)
		if n != 300000 {
			t.Errorf("ReadFrom counted %d bytes", n)
		}
		wantError(t, z.Close(), cause)
		_, err = codec.Decode(nil, out.Bytes())
		wantError(t, err, io.ErrUnexpectedEOF)
	}
}

func TestWriterCloseAndReset(t *testing.T) {
	var first, second bytes.Buffer
	z := codec.NewWriter(&first)
	must(t, errors.Join(z.Flush(), z.Close(), z.Close()))
	_, err := z.Write([]byte("late"))
	wantError(t, err, fs.ErrClosed)
	wantBytes(t, first.Bytes(), codec.Encode(nil, nil))

	z.Reset(io.Discard)
	_, err = z.Write([]byte("dropped"))
	must(t, err)
	z.Reset(&second)
	_, err = z.Write([]byte("kept"))
	must(t, errors.Join(err, z.Close()))
	wantBytes(t, second.Bytes(), codec.Encode(nil, []byte("kept")))
}

func TestCopyInPiecesWritesTheSameFrame(t *testing.T) {
	plain := synth.Mixed(20*blockSize, 1, 300000)
	for _, size := range []int{1000, blockSize - 1, blockSize, 8 * blockSize, 9*blockSize + 1} {
		for _, threads := range []int{1, 2} {
			var out bytes.Buffer
			z := codec.NewWriter(&out, codec.WithConcurrency(threads))
			for i, piece := range slices.Collect(slices.Chunk(plain, size)) {
				source := iotest.DataErrReader(bytes.NewReader(piece))
				if i%3 > 0 {
					source = io.LimitReader(source, int64(len(piece)))
				}
				if n, err := z.ReadFrom(source); n != int64(len(piece)) || err != nil {
					t.Fatalf("read %d of %d bytes: %v", n, len(piece), err)
				}
			}
			must(t, z.Close())
			wantBytes(t, out.Bytes(), codec.Encode(nil, plain))
		}
	}
}
