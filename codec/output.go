package codec

import (
	"io"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pool"
)

// stageSize is the size below which items are gathered into one write.
const stageSize = 16 << 10

// An output puts the container around a Writer's blocks.
type output struct {
	w       io.Writer
	chain   frame.Chain
	started bool
	staged  pool.Buffer
	scratch []byte
}

func (o *output) reset(w io.Writer, totals frame.Totals) {
	o.w, o.started = w, false
	o.chain.Reset(totals)
	o.staged.Release()
}

// writeBlock writes a block whose payload starts at buf[frame.MaxBlockHeader].
// The header goes in the room before it, so that one write takes both.
func (o *output) writeBlock(h frame.BlockHeader, buf []byte) error {
	o.start()
	if o.chain.SpanFull(h.Plain) {
		o.stageIndex(false)
	}
	item := o.putHeader(h, buf, frame.MaxBlockHeader)
	if len(o.staged.B)+len(item) < stageSize {
		o.staged.Append(item)
		return nil
	}
	if err := o.flush(); err != nil {
		return err
	}
	return writeAll(o.w, item)
}

// putHeader counts a block whose payload starts at buf[payload], and puts its header right before
// that. It returns both.
func (o *output) putHeader(h frame.BlockHeader, buf []byte, payload int) (item []byte) {
	h.Position = o.chain.Plain
	o.scratch = h.Append(o.scratch[:0])
	item = buf[payload-len(o.scratch) : payload+h.Stored]
	copy(item, o.scratch)
	o.chain.AddBlock(h, o.scratch)
	return item
}

func (o *output) start() {
	if !o.started {
		o.started, o.scratch = true, o.chain.AppendHeader(o.scratch[:0])
		o.staged.Append(o.scratch)
	}
}

func (o *output) stageIndex(endsFrame bool) {
	o.scratch = o.chain.AppendIndex(o.scratch[:0], endsFrame)
	o.staged.Append(o.scratch)
}

func (o *output) flush() error {
	defer o.staged.Release()
	return writeAll(o.w, o.staged.B)
}

func (o *output) close() error {
	o.start()
	o.stageIndex(true)
	return o.flush()
}

// writeAll writes p, and treats a short write as the error it is.
func writeAll(w io.Writer, p []byte) error {
	_, err := writeCounted(w, p)
	return err
}

func writeCounted(w io.Writer, p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	n, err := w.Write(p)
	if n != len(p) && err == nil {
		err = io.ErrShortWrite
	}
	return max(0, min(n, len(p))), err
}
