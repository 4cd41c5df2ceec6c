package filter

import (
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/members"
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
			return "", compressLive(t.newCompressor(w, in, w.isLog, t.opts.Rsyncable), in, t.opts.FlushEvery)
		}
		return "", t.compressFrom(w, in, t.command.sampled(in), t.opts.Rsyncable)
	})
}

// compressFrom compresses plain, which comes from in. A large tar archive gets an index.
func (t *task) compressFrom(w *output, in *input, plain io.Reader, isRsyncable bool) error {
	if !t.mayIndex(in, plain) {
		return compressAll(t.newCompressor(w, in, false, isRsyncable), in, plain)
	}
	collectGarbageSooner()
	indexer := members.NewIndexer(w)
	defer indexer.Close()
	if err := compressAll(t.newCompressor(indexer.Stored(), in, false, isRsyncable), in, io.TeeReader(plain, indexer)); err != nil {
		return err
	}
	hasIndex, spoolErr, err := indexer.Finish()
	if spoolErr != nil {
		t.warn(in.name, "the archive gets no index: "+spoolErr.Error())
	}
	w.hasIndex = hasIndex
	return err
}

// mayIndex looks at a file first. The codec reads one in parallel only if no indexer is in between.
func (t *task) mayIndex(in *input, plain io.Reader) bool {
	if t.opts.Level < codec.LevelRepeats || t.opts.NoIndex {
		return false
	}
	file, seekable := in.section()
	return !seekable || plain != in.reader || members.MayGetIndex(file)
}

func compressAll(z compressor, in *input, plain io.Reader) (err error) {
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

func (t *task) newCompressor(w io.Writer, in *input, isLog, isRsyncable bool) compressor {
	options := t.command.codecOptions(in)
	switch {
	case isLog && isRsyncable:
		return &frameWriter{w: w, encode: func(dst, plain []byte) []byte { return rsyncable.Encode(dst, plain, t.command.threads(), options) }}
	case isLog:
		return &frameWriter{w: w, encode: func(dst, plain []byte) []byte { return codec.Encode(dst, plain, options...) }}
	case isRsyncable:
		return rsyncable.NewWriter(w, t.command.threads(), options)
	}
	return codec.NewWriter(w, options...)
}
