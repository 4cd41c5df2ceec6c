package codec

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
)

var errReaderClosed = fmt.Errorf("hzip reader: %w", fs.ErrClosed)

// A Reader decompresses a stream of frames, or a file written by the Mac
// application HuffZip. It reads its source only during its own calls, and may
// read a few kilobytes past what it returns, unless it has [WithSingleFrame].
//
// After any error or panic, every call fails. A Reader is not safe for concurrent
// use. The zero value has the default options, and is ready after Reset.
type Reader struct {
	config  config
	source  io.Reader
	scanner frame.Scanner
	// other is the source of plain bytes if the input is not in frames.
	other     io.Reader
	sniffed   bool
	huffZip   bool
	produced  int64 // plain bytes handed to jobs
	wanted    int64 // a pipeline starts no job once so many have been produced
	exhausted bool  // a job has met the end of the input, or an error

	held   pool.Buffer
	unread []byte // decoded, in held
	err    error  // comes after unread
	closed bool

	line     pipeline.Line
	consumer consumer
	copier   copier
}

// NewReader returns a Reader from r. It reads nothing until it is asked to.
func NewReader(r io.Reader, opts ...Option) *Reader {
	z := &Reader{config: newConfig(noLimit, opts)}
	z.Reset(r)
	return z
}

// Reset discards the Reader's state, keeps its options, and makes r its source.
func (z *Reader) Reset(r io.Reader) {
	z.config.fillIn()
	z.source = r
	z.scanner.Reset(r)
	z.scanner.Restart(z.config.singleFrame)
	z.scanner.VerifiesAttachments = z.config.checksAttachments
	z.consumer, z.copier = nil, copier{}
	z.held.Release()
	z.other = nil
	z.unread = nil
	z.err = nil
	z.produced = 0
	z.sniffed = false
	z.huffZip = false
	z.exhausted = false
	z.closed = false
}

// IsHuffZip reports whether the input, once reading has begun, proved to be in
// HuffZip's format. That has no checksum, so damage to it can go unnoticed.
func (z *Reader) IsHuffZip() bool { return z.huffZip }

// Read decodes at most one block's worth, on the caller's goroutine. WriteTo is
// faster for a whole stream.
func (z *Reader) Read(p []byte) (int, error) {
	if len(z.unread) == 0 && z.err == nil && len(p) > 0 {
		if n := z.decodeNext(p); n > 0 {
			return n, nil
		}
	}
	if len(z.unread) == 0 {
		return 0, z.err
	}
	n := copy(p, z.unread)
	z.drop(n)
	return n, nil
}

// decodeNext decodes one job into p if it fits, and returns its size; or else
// into z.unread.
func (z *Reader) decodeNext(p []byte) int {
	j := newDecodeJob(z)
	defer j.Release()
	z.err = errInterrupted
	j.read(p)
	j.decode()
	z.err = j.err
	if len(j.own.B) == 0 {
		return len(j.plain)
	}
	z.held.Release()
	z.held = j.own
	z.unread = j.plain
	j.own = pool.Buffer{}
	return 0
}

func (z *Reader) drop(n int) {
	z.unread = z.unread[n:]
	if len(z.unread) == 0 {
		z.held.Release()
	}
}

// WriteTo decompresses the rest of the stream to w, overlapping reading,
// decoding and writing.
func (z *Reader) WriteTo(w io.Writer) (int64, error) {
	written, err := z.WriteN(w, math.MaxInt64)
	if err == io.EOF {
		return written, nil
	}
	return written, err
}

// WriteN is like WriteTo, but stops after n bytes, and decodes no block beyond them. It writes
// fewer only with an error, which is io.EOF at the end of the stream.
func (z *Reader) WriteN(w io.Writer, n int64) (int64, error) {
	if n <= 0 {
		return 0, nil
	}
	z.copier = copier{w: w, left: n}
	err := z.run(&z.copier, n)
	c := z.copier
	z.copier = copier{}
	z.held = c.held
	z.unread = c.surplus
	switch {
	case c.left == 0 && c.err == nil:
		return n, nil // an error in the stream waits for the next call
	case err == nil:
		err = io.EOF
	}
	return n - c.left, err
}

// A copier is the consumer behind WriteN.
type copier struct {
	w    io.Writer
	left int64
	err  error // of w

	held    pool.Buffer
	surplus []byte // the rest of the last job, in held
}

func (c *copier) room() []byte       { return nil }
func (c *copier) examine(*decodeJob) {}

func (c *copier) consume(j *decodeJob) error {
	var n int
	n, c.err = writeCounted(c.w, j.plain[:min(int64(len(j.plain)), c.left)])
	c.left -= int64(n)
	if c.err == nil && n < len(j.plain) {
		c.surplus = j.plain[n:]
		c.held = j.own
		j.own = pool.Buffer{}
	}
	return c.err
}

// run gives c the jobs that hold the next n bytes, or the rest of the stream. A clean end is no error.
func (z *Reader) run(c consumer, n int64) error {
	err, unread := z.err, z.unread
	z.err, z.unread = errInterrupted, nil
	z.wanted = z.produced + min(n-int64(len(unread)), math.MaxInt64-z.produced)
	if len(unread) > 0 {
		j := newDecodeJob(z)
		j.plain = unread
		j.own = z.held
		z.held = pool.Buffer{}
		c.examine(j)
		err = cmp.Or(j.deliver(c), err)
		j.Release()
	}
	if err == nil && z.produced < z.wanted {
		z.consumer = c
		err = z.line.Run(z.config.workers, (*decodeSource)(z))
		z.consumer = nil
	}
	z.err = err
	if z.err == io.EOF {
		return nil
	}
	return z.err
}

// Discard skips n plain bytes, and returns how many it skipped: fewer only
// with an error, which is io.EOF at the end of the stream. Whole blocks are
// passed over without being decoded or checked, and do not count towards
// WithMaxSize.
func (z *Reader) Discard(n int64) (int64, error) {
	var skipped int64
	for skipped < n {
		if len(z.unread) > 0 {
			step := int(min(int64(len(z.unread)), n-skipped))
			z.drop(step)
			skipped += int64(step)
		} else if z.err != nil {
			return skipped, z.err
		} else if size := z.trySkip(n - skipped); size > 0 {
			skipped += int64(size)
		} else if z.err == nil {
			z.decodeNext(nil)
		}
	}
	return skipped, nil
}

func (z *Reader) trySkip(limit int64) (size int) {
	z.err = errInterrupted
	size, z.err = z.skipBlock(limit)
	return size
}

// skipBlock passes over the next block if it holds at most limit plain bytes.
func (z *Reader) skipBlock(limit int64) (int, error) {
	if err := z.sniff(); err != nil || z.other != nil {
		return 0, err
	}
	h, err := z.scanner.Peek(true)
	if err != nil || int64(h.Plain) > limit {
		return 0, err
	}
	defer z.held.Release()
	if _, err := z.scanner.Next(z.held.Resize(h.Stored, frame.PayloadSpare)); err != nil {
		return 0, err
	}
	return h.Plain, nil
}

// Close releases the Reader's buffers, and returns the error that ended reading,
// if any. It does not close the source, nor check the part that was not read.
//
// With [WithSingleFrame], once all of a frame's bytes have been read, Close also reads the
// end of the frame, if the source has it buffered. Otherwise the first read of the next
// frame does so.
func (z *Reader) Close() error {
	if z.config.singleFrame && z.err == nil && len(z.unread) == 0 {
		z.takeEndAtHand()
	}
	z.drop(len(z.unread))
	if z.err != nil && z.err != io.EOF && !z.closed {
		return z.err
	}
	z.err, z.closed = errReaderClosed, true
	return nil
}

// takeEndAtHand never waits for the source, as the frame's writer may have stalled.
func (z *Reader) takeEndAtHand() {
	var atHand int
	switch source := z.source.(type) {
	case *bufio.Reader:
		atHand = source.Buffered()
	case interface{ Len() int }:
		atHand = source.Len()
	}
	if size := z.scanner.EndSize(); size > 0 && size <= atHand {
		z.err = errInterrupted
		z.err = z.scanner.PassEnd()
	}
}
