package codec

import (
	"fmt"
	"io"
	"io/fs"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/claim"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
)

var errWriterClosed = fmt.Errorf("hzip writer: %w", fs.ErrClosed)

// A Writer compresses what is written to it into one frame. Its output depends
// only on the bytes, the level and the calls of Flush.
//
// After any error, every call returns that error, and the frame is left without
// its end so that it cannot pass for a whole one. A Writer is not safe for
// concurrent use.
type Writer struct {
	config  config
	out     output
	pending pool.Buffer // plain bytes that are not yet in a block
	input   encodeInput
	line    pipeline.Line
	err     error
	closed  bool
}

// NewWriter returns a Writer to w. The caller must Close it to end the frame.
func NewWriter(w io.Writer, opts ...Option) *Writer {
	z := &Writer{config: newConfig(noLimit, opts)}
	z.Reset(w)
	return z
}

// Reset discards the Writer's state, keeps its options, and starts a frame on w.
func (z *Writer) Reset(w io.Writer) {
	z.out.reset(w, frame.Totals{})
	z.pending.Release()
	z.err, z.closed = nil, false
}

// ResetAppend is like Reset, for a w that writes directly after the last byte
// of the stream that r reads. The new frame carries that stream's totals on, so
// the size of the whole is still found in one read. Such a frame is valid in
// that place only.
func (z *Writer) ResetAppend(w io.Writer, r *ReaderAt) {
	z.Reset(w)
	z.out.reset(w, r.directory.Totals)
	z.err = r.Err()
}

// Write compresses p. Some of it may stay buffered until Flush or Close.
func (z *Writer) Write(p []byte) (int, error) {
	if z.err != nil {
		return 0, z.err
	}
	rest := p
	if len(z.pending.B)+len(p) >= z.batchSize() {
		topUp := -len(z.pending.B) & (block.MaxSize - 1)
		z.pending.Append(p[:topUp])
		end := len(p) - (len(p)-topUp)%block.MaxSize
		if err := z.encode(encodeInput{first: z.pending.B, second: p[topUp:end]}); err != nil {
			return 0, err
		}
		rest = p[end:]
	}
	z.pending.Append(rest)
	return len(p), nil
}

// batchSize is how much is gathered from small writes before coding starts:
// enough to keep the workers busy for longer than it takes to wake them.
func (z *Writer) batchSize() int {
	if z.config.workers == 1 {
		return block.MaxSize
	}
	return min(4*z.config.workers, 16) * block.MaxSize
}

// ReadFrom compresses r up to its end, overlapping reading, coding and writing.
// An error from r fails the Writer too.
func (z *Writer) ReadFrom(r io.Reader) (int64, error) {
	if z.err != nil {
		return 0, z.err
	}
	err := z.encode(encodeInput{first: z.pending.B, reader: r, file: claim.From(r)})
	return z.input.read, err
}

// Flush writes out all that was written, so that a Reader can return it without
// waiting for more. It does not flush the underlying writer.
func (z *Writer) Flush() error {
	if z.endBlock() == nil {
		z.err = z.out.flush()
	}
	return z.err
}

// Close ends the frame. It does not close the underlying writer. A second Close
// returns what the first did.
func (z *Writer) Close() error {
	if z.closed {
		return nil
	}
	if z.endBlock() == nil {
		z.err = z.out.close()
	}
	z.pending.Release()
	if z.err != nil {
		return z.err
	}
	z.err, z.closed = errWriterClosed, true
	return nil
}

// endBlock codes the pending bytes, even if they do not fill a block.
func (z *Writer) endBlock() error {
	if z.err != nil || len(z.pending.B) == 0 {
		return z.err
	}
	return z.encode(encodeInput{first: z.pending.B})
}

// encode codes the input, which includes all pending bytes. What a reader
// leaves of its last block is pending afterwards.
func (z *Writer) encode(input encodeInput) error {
	z.input = input
	z.err = z.line.Run(z.config.workers, (*encodeSource)(z))
	if z.err == nil && z.input.err != io.EOF {
		z.err = z.input.err
	}
	z.pending.Release()
	z.pending = z.input.leftover
	z.input = encodeInput{read: z.input.read}
	return z.err
}
