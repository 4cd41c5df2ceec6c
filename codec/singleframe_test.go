package codec_test

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestSingleFrameLeavesTheSourceAfterIt(t *testing.T) {
	parts := [][]byte{synth.Text(5*blockSize+9, 1), nil, []byte("appended"), synth.Text(900, 2)}
	stream := codec.Encode(codec.Encode(nil, parts[0]), parts[1])
	stream = append(codec.Encode(appended(t, stream, parts[2]), parts[3]), "\x00the rest"...)
	for _, source := range []io.Reader{bufio.NewReaderSize(bytes.NewReader(stream), 16), bufio.NewReader(bytes.NewReader(stream)), bytes.NewReader(stream)} {
		z := codec.NewReader(nil, codec.WithSingleFrame())
		for i, want := range parts {
			z.Reset(source)
			var got bytes.Buffer
			_, err := io.Copy(&got, []io.Reader{z, struct{ io.Reader }{z}}[i%2])
			must(t, err)
			wantBytes(t, got.Bytes(), want)
		}
		rest, err := io.ReadAll(source)
		must(t, err)
		wantBytes(t, rest, []byte("\x00the rest"))
	}
	got, err := codec.Decode(nil, stream, codec.WithSingleFrame())
	must(t, err)
	wantBytes(t, got, parts[0])
}

func TestSingleFrameEndsOnAnOpenConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		plain := synth.Text(3*blockSize, 1)
		in, out := io.Pipe()
		go func() { _, _ = out.Write(codec.Encode(nil, plain)) }()
		var got bytes.Buffer
		_, err := codec.NewReader(bufio.NewReader(in), codec.WithSingleFrame()).WriteTo(&got)
		must(t, err)
		wantBytes(t, got.Bytes(), plain)
	})
}

func TestSingleFrameStillNeedsItsEndAndItsChain(t *testing.T) {
	first := codec.Encode(nil, []byte("first"))
	second := appended(t, bytes.Clone(first), []byte("second"))[len(first):]
	for _, path := range sequentialPaths {
		_, err := path.read(first[:len(first)-1], codec.WithSingleFrame())
		wantError(t, err, io.ErrUnexpectedEOF)
		_, err = path.read(first, codec.WithSingleFrame())
		must(t, err)
		_, err = path.read(second, codec.WithSingleFrame())
		wantError(t, err, codec.ErrCorrupt)
	}
}

func TestSingleFrameAfterAReadOfExactlyItsSize(t *testing.T) {
	messages := [][]byte{[]byte("short"), synth.Text(blockSize+9, 1), synth.Text(2*blockSize, 2)}
	var stream []byte
	for _, message := range messages {
		stream = codec.Encode(stream, message)
	}
	stream = append(stream, "the rest"...)
	inMemory := bytes.NewReader(stream)
	for _, source := range []io.Reader{inMemory, bufio.NewReader(bytes.NewReader(stream)), iotest.OneByteReader(bytes.NewReader(stream))} {
		z := codec.NewReader(nil, codec.WithSingleFrame())
		for _, want := range messages {
			z.Reset(source)
			got := make([]byte, len(want))
			_, err := io.ReadFull(z, got)
			must(t, errors.Join(err, z.Close()))
			wantBytes(t, got, want)
		}
	}
	if inMemory.Len() != len("the rest") {
		t.Errorf("%d bytes are left after Close", inMemory.Len())
	}
}

func TestZeroValuesAskForReset(t *testing.T) {
	var w codec.Writer
	var r codec.Reader
	_, writeErr := w.Write([]byte("text"))
	_, copyErr := w.ReadFrom(bytes.NewReader(nil))
	_, readErr := r.Read(make([]byte, 1))
	_, writeToErr := new(codec.Reader).WriteTo(io.Discard)
	for i, err := range []error{writeErr, copyErr, w.Flush(), w.Close(), readErr, writeToErr} {
		if err == nil || !strings.Contains(err.Error(), "Reset") {
			t.Errorf("call %d gives %v", i, err)
		}
	}
}
