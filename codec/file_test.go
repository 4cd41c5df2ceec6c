package codec_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// Workers read a regular file in parallel, which must not show.

// fileWith returns a file whose offset is at data, after some other bytes.
func fileWith(t *testing.T, data []byte) *os.File {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, append([]byte("before"), data...), 0o644))
	f, err := os.Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	_, err = f.Seek(int64(len("before")), io.SeekStart)
	must(t, err)
	return f
}

func TestFileIsReadLikeAnyStream(t *testing.T) {
	for _, size := range []int{0, blockSize - 5, blockSize, 9*blockSize + 77} {
		plain := synth.Mixed(size+5, 1, 200000)
		f := fileWith(t, plain[5:])
		var packed bytes.Buffer
		w := codec.NewWriter(&packed, codec.WithConcurrency(3))
		_, err := w.Write(plain[:5])
		must(t, err)
		n, err := w.ReadFrom(f)
		must(t, errors.Join(err, w.Close()))
		wantBytes(t, packed.Bytes(), codec.Encode(nil, plain))
		if left, _ := io.ReadAll(f); n != int64(size) || len(left) > 0 {
			t.Errorf("read %d of %d bytes, and left %d", n, size, len(left))
		}

		var got bytes.Buffer
		r := codec.NewReader(fileWith(t, packed.Bytes()), codec.WithConcurrency(3))
		_, err = r.Discard(int64(size / 3))
		must(t, err)
		_, err = r.WriteTo(&got)
		must(t, err)
		wantBytes(t, got.Bytes(), plain[size/3:])

		_, err = codec.Inspect(fileWith(t, packed.Bytes()[:packed.Len()*2/3]))
		wantError(t, err, io.ErrUnexpectedEOF)
	}
}

// A truncator cuts a file when it is first written to.
type truncator string

func (path truncator) Write(p []byte) (int, error) { return len(p), os.Truncate(string(path), 100) }

func TestFileThatShrinksIsAnError(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("elsewhere the file just seems shorter")
	}
	plain := synth.Text(20*blockSize, 1)
	f := fileWith(t, plain)
	_, err := codec.NewWriter(truncator(f.Name()), codec.WithConcurrency(2)).ReadFrom(f)
	wantError(t, err, io.ErrUnexpectedEOF)

	f = fileWith(t, codec.Encode(nil, plain))
	_, err = codec.NewReader(f, codec.WithConcurrency(2)).WriteTo(truncator(f.Name()))
	wantError(t, err, io.ErrUnexpectedEOF)
}
