package filter

import (
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/rsyncable"
)

// A compressor is a codec.Writer, a rsyncable.Writer or a frameWriter. It keeps its first
// error for every later call.
type compressor interface {
	io.WriteCloser
	Flush() error
}

// copyBufferSize is small enough to stay in the cache between a read and its use.
const copyBufferSize = 256 << 10

func (t *task) compress(in *input) error {
	return t.convert(in, func(w *output, in *input) (_ string, err error) {
		if t.opts.FlushEvery > 0 {
			return "", compressLive(t.newCompressor(w, in, t.opts.Rsyncable), in, t.opts.FlushEvery)
		}
		return "", compressFrom(t.newCompressor(w, in, t.opts.Rsyncable), in, t.command.sampled(in))
	})
}

// compressFrom compresses plain, which comes from in.
func compressFrom(z compressor, in *input, plain io.Reader) (err error) {
	if direct, ok := z.(io.ReaderFrom); ok {
		_, err = direct.ReadFrom(plain)
	} else {
		_, err = io.CopyBuffer(z, struct{ io.Reader }{plain}, make([]byte, min(in.sizeHint()+1, copyBufferSize)))
	}
	if err != nil {
		return err
	}
	return z.Close()
}

func (t *task) newCompressor(w *output, in *input, isRsyncable bool) compressor {
	options := t.command.codecOptions(in)
	switch {
	case w.isLog && isRsyncable:
		return &frameWriter{w: w, encode: func(dst, plain []byte) []byte { return rsyncable.Encode(dst, plain, t.command.threads(), options) }}
	case w.isLog:
		return &frameWriter{w: w, encode: func(dst, plain []byte) []byte { return codec.Encode(dst, plain, options...) }}
	case isRsyncable:
		return rsyncable.NewWriter(w, t.command.threads(), options)
	}
	return codec.NewWriter(w, options...)
}
