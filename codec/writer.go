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
	"github.com/hzip/hzip/internal/threads"
)

var errWriterClosed = fmt.Errorf("hzip writer: %w", fs.ErrClosed)

// A Writer compresses what is written to it into one frame. Its output depends
// only on the bytes, the level and the calls of Flush.
//
// After any error or panic, every call fails, and the frame is left without its end so
// that no reader takes it for complete. A Writer is not safe for concurrent use. The zero
// value has the default options, and is ready after Reset.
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
	z.config.fillIn()
	z.out.reset(w, frame.Totals{})
	z.pending.Release()
	z.input = encodeInput{}
	z.err = nil
	z.closed = false
}

// ResetAppend is like Reset, for a w that writes directly after the last byte of the
// stream that r reads. The new frame continues that stream's totals, so the size of the
// whole is still found in one read. Such a frame is not valid on its own.
func (z *Writer) ResetAppend(w io.Writer, r *ReaderAt) {
	z.Reset(w)
	z.out.reset(w, r.directory.Totals)
	z.err = r.Err()
}

// do runs one call's work, unless the Writer has failed. If work does not return,
// the Writer stays failed: a deferred Close must not end a frame that lacks data.
func (z *Writer) do(work func() error) error {
	if z.config.workers == 0 {
		return errNotReset
	}
	if z.err == nil {
		z.err = errInterrupted
		z.err = work()
	}
	return z.err
}

// Write compresses p. Some of it may stay buffered until Flush or Close.
func (z *Writer) Write(p []byte) (int, error) {
	if err := z.do(func() error { return z.write(p) }); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (z *Writer) write(p []byte) error {
	if len(z.pending.B)+len(p) >= z.gatherSize() {
		topUp := -len(z.pending.B) & (z.batchSize() - 1)
		z.pending.Append(p[:topUp])
		end := len(p) - (len(p)-topUp)%z.batchSize()
		if err := z.encode(encodeInput{first: z.pending.B, second: p[topUp:end]}); err != nil {
			return err
		}
		p = p[end:]
	}
	z.pending.Append(p)
	return nil
}

func (z *Writer) batchSize() int { return block.BatchSize(z.config.level) }

// gatherSize is how much is gathered from small writes before coding starts:
// enough to keep the workers busy for longer than it takes to wake them.
func (z *Writer) gatherSize() int {
	if z.config.workers == 1 {
		return z.batchSize()
	}
	const leastForEach = 512 << 10
	return min(z.config.workers, threads.Default) * max(z.batchSize(), leastForEach)
}

// ReadFrom compresses r up to its end, overlapping reading, coding and writing.
// An error from r fails the Writer too.
func (z *Writer) ReadFrom(r io.Reader) (read int64, err error) {
	err = z.do(func() error {
		before := len(z.pending.B)
		err := z.gather(r)
		read = int64(len(z.pending.B) - before)
		switch err {
		case nil:
			file := claim.From(r)
			file.Measure()
			err = z.encode(encodeInput{first: z.pending.B, reader: r, file: file})
			read += z.input.read
		case io.EOF:
			err = z.write(nil)
		}
		return err
	})
	return read, err
}

// gather reads straight into the pending bytes, so that a short source costs what
// a Write does. Unless r ends or fails, it stops at the end of a batch.
func (z *Writer) gather(r io.Reader) (err error) {
	goal, step := len(z.pending.B)&^(z.batchSize()-1)+z.batchSize(), 4<<10
	if limited, ok := r.(*io.LimitedReader); ok && limited.N < int64(z.gatherSize()) { // io.CopyN
		goal, step = z.gatherSize(), int(max(limited.N, 0))+1
	}
	for ; len(z.pending.B) < goal && err == nil; step = min(8*step, goal) {
		have := len(z.pending.B)
		n := min(step, goal-have)
		z.pending.Grow(n)
		n, err = frame.ReadAtLeast(r, z.pending.B[have:have+n], n)
		z.pending.B = z.pending.B[:have+n]
	}
	return err
}

// Flush writes out all that was written, so that a Reader can return it without
// waiting for more. Before the first Write, that is the frame's header. Flush
// does not flush the underlying writer.
func (z *Writer) Flush() error {
	return z.do(func() error {
		z.out.start()
		if err := z.endBatch(); err != nil {
			return err
		}
		return z.out.flush()
	})
}

// Close ends the frame. It does not close the underlying writer. A second Close
// returns what the first did.
func (z *Writer) Close() error {
	if z.closed {
		return nil
	}
	err := z.do(func() error {
		if err := z.endBatch(); err != nil {
			return err
		}
		return z.out.close()
	})
	z.pending.Release()
	if err == nil {
		z.err, z.closed = errWriterClosed, true
	}
	return err
}

// endBatch codes the pending bytes, even if they do not fill a batch.
func (z *Writer) endBatch() error {
	if len(z.pending.B) == 0 {
		return nil
	}
	return z.encode(encodeInput{first: z.pending.B})
}

// encode codes the input, which includes all pending bytes. What a reader
// leaves of its last batch is pending afterwards.
func (z *Writer) encode(input encodeInput) error {
	z.input = input
	err := z.line.Run(z.config.workers, (*encodeSource)(z))
	if err == nil && z.input.err != io.EOF {
		err = z.input.err
	}
	z.pending.Release()
	z.pending = z.input.leftover
	z.input = encodeInput{read: z.input.read}
	return err
}
