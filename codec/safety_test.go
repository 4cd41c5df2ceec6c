package codec_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A trap is a source, destination or callback that springs at one of its calls.
type trap struct {
	data   *bytes.Reader
	left   atomic.Int64
	spring func()
}

func (t *trap) step() {
	if t.left.Add(-1) == 0 {
		t.spring()
	}
}

func (t *trap) Write(p []byte) (int, error)            { t.step(); return len(p), nil }
func (t *trap) Read(p []byte) (int, error)             { t.step(); return t.data.Read(p) }
func (t *trap) ReadAt(p []byte, at int64) (int, error) { t.step(); return t.data.ReadAt(p, at) }

// ending runs do on a goroutine of its own, and says how that ended.
func ending(do func()) string {
	ended := make(chan string)
	go func() {
		how := "Goexit"
		defer func() {
			if value := recover(); value != nil {
				how = fmt.Sprint("panic with the same value: ", value == errBroken)
			}
			ended <- how
		}()
		do()
		how = "return"
	}()
	return <-ended
}

func TestPanicAndGoexitReachTheCaller(t *testing.T) {
	plain, threads := synth.Text(12*blockSize, 1), codec.WithConcurrency(4)
	stream := codec.Encode(nil, plain)
	other := synth.Text(6*blockSize, 2)
	otherStream := codec.Encode(nil, other)
	var w *codec.Writer
	var r *codec.Reader
	writer := func(to io.Writer) *codec.Writer { w = codec.NewWriter(to, threads); return w }
	reader := func(from io.Reader) *codec.Reader { r = codec.NewReader(from, threads); return r }
	whole := func() io.Reader { return bytes.NewReader(stream) }
	indexed := func(from io.ReaderAt) *codec.ReaderAt {
		z, err := codec.NewReaderAt(from, int64(len(stream)), threads)
		must(t, err)
		return z
	}
	calls := map[string]func(x *trap){
		"Write":           func(x *trap) { _, _ = writer(x).Write(slices.Repeat(plain, 2)) },
		"ReadFrom to":     func(x *trap) { _, _ = writer(x).ReadFrom(bytes.NewReader(plain)) },
		"ReadFrom from":   func(x *trap) { _, _ = writer(io.Discard).ReadFrom(iotest.HalfReader(x)) },
		"CopyRange to":    func(x *trap) { _ = writer(x).CopyRange(openAt(t, stream), 0, int64(len(plain))) },
		"CopyRange from":  func(x *trap) { z := indexed(x); _ = writer(io.Discard).CopyRange(z, 1, z.Size()-1) },
		"WriteTo to":      func(x *trap) { _, _ = reader(whole()).WriteTo(x) },
		"WriteTo from":    func(x *trap) { _, _ = reader(x).WriteTo(io.Discard) },
		"Read":            func(x *trap) { _, _ = io.ReadAll(reader(x)) },
		"Discard":         func(x *trap) { _, _ = reader(x).Discard(1 << 30) },
		"Search":          func(x *trap) { _, _ = reader(whole()).Search(plain[:1], func(int64) error { x.step(); return nil }) },
		"SearchLines":     func(x *trap) { _, _ = reader(x).SearchLines(plain[:1], nil) },
		"WriteRange to":   func(x *trap) { _, _ = indexed(bytes.NewReader(stream)).WriteRange(x, 0, 1<<30) },
		"WriteRange from": func(x *trap) { _, _ = indexed(x).WriteRange(io.Discard, 0, 1<<30) },
		"ReadAt":          func(x *trap) { _, _ = indexed(x).ReadAt(make([]byte, len(plain)), 0) },
	}
	springs := map[string]func(){"Goexit": runtime.Goexit, "panic with the same value: true": func() { panic(errBroken) }}
	for name, call := range calls {
		for want, spring := range springs {
			for at := range int64(7) {
				synctest.Test(t, func(t *testing.T) { // which fails if a helper is left
					x := &trap{data: bytes.NewReader(stream), spring: spring}
					x.left.Store(at + 1)
					w, r = nil, nil
					if got := ending(func() { call(x) }); got != want {
						t.Fatalf("%s, call %d: ended in %s, want %s", name, at, got, want)
					}
					if w != nil && w.Close() == nil {
						t.Errorf("%s, call %d: the frame was ended", name, at)
					}
					if r != nil {
						if n, err := r.WriteTo(io.Discard); n > 0 || err == nil {
							t.Errorf("%s, call %d: the reader went on with %d bytes and %v", name, at, n, err)
						}
					}
					var got bytes.Buffer
					_, err := openAt(t, otherStream).WriteRange(&got, 0, 1<<30)
					must(t, err)
					wantBytes(t, got.Bytes(), other)
					wantBytes(t, codec.Encode(nil, other, threads), otherStream)
				})
			}
		}
	}
}

func TestReaderAtOutlivesAPanicOfItsSource(t *testing.T) {
	var stream, plain []byte
	for i := range 5 {
		part := synth.Text(3000, uint64(i))
		stream, plain = codec.Encode(stream, part), append(plain, part...)
	}
	for at := range int64(8) {
		x := &trap{data: bytes.NewReader(stream), spring: func() { panic(errBroken) }}
		z, err := codec.NewReaderAt(x, int64(len(stream)))
		must(t, err)
		x.left.Store(at + 1)
		got := make([]byte, len(plain))
		if ending(func() { _, _ = z.ReadAt(got, 0) }) == "return" {
			t.Fatalf("call %d was never made", at)
		}
		_, err = z.ReadAt(got, 0)
		must(t, err)
		wantBytes(t, got, plain)
	}
}

func TestZeroValuesTakeTheDefaults(t *testing.T) {
	plain := synth.Mixed(3*blockSize, 1, 100000)
	var stream bytes.Buffer
	w, r := new(codec.Writer), new(codec.Reader)
	w.Reset(&stream)
	_, err := w.Write(plain)
	must(t, err)
	must(t, w.Close())
	wantBytes(t, stream.Bytes(), codec.Encode(nil, plain))
	r.Reset(&stream)
	got, err := io.ReadAll(r)
	must(t, err)
	wantBytes(t, got, plain)
}
