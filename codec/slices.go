package codec

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

// defaultDecodeLimit is 4 GiB, or what a slice can safely grow to if less.
const defaultDecodeLimit = min(4<<30, math.MaxInt/4)

// Encode appends one frame for src to dst, and may use the spare capacity of dst as scratch.
// The two must not overlap.
func Encode(dst, src []byte, opts ...Option) []byte {
	e := sliceEncoders.Get().(*sliceEncoder)
	e.dst = dst
	e.start = len(dst)
	e.total = len(src)
	e.writer.config = newConfig(noLimit, opts)
	e.writer.Reset(e)
	// Only the destination could fail these, and a slice does not.
	_ = e.encode(src)
	_ = e.writer.Close()
	dst, e.dst = e.dst, nil
	sliceEncoders.Put(e) // not deferred: after a panic it is dropped
	return dst
}

// A sliceEncoder is a Writer and its destination.
type sliceEncoder struct {
	writer       Writer
	dst          []byte
	start, total int
	blocks       []block.Coded
}

var sliceEncoders = sync.Pool{New: func() any { return new(sliceEncoder) }}

// encode codes straight into the destination where one worker would do all the work, which saves a copy.
func (e *sliceEncoder) encode(src []byte) error {
	z := &e.writer
	if z.config.level >= LevelRepeats || z.config.workers > 1 && len(src) > z.batchSize() {
		return z.encode(encodeInput{first: src})
	}
	z.out.start()
	for batch := range slices.Chunk(src, z.batchSize()) {
		if err := z.out.flush(); err != nil {
			return err
		}
		hasRoom := cap(e.dst)-len(e.dst) >= len(batch)+block.EncodeSlack
		if hasRoom && z.out.chain.SpanTakes(z.batchSize()/block.MaxSize) {
			e.encodeInPlace(batch)
		} else if err := z.encode(encodeInput{first: batch}); err != nil {
			return err
		}
	}
	return nil
}

func (e *sliceEncoder) encodeInPlace(batch []byte) {
	out := &e.writer.out
	headerSize := func(offset, plain, stored int) int {
		return frame.BlockHeader{Plain: plain, Stored: stored, Position: out.chain.Plain + int64(offset)}.Size()
	}
	encoder := borrowEncoder()
	e.dst, e.blocks = encoder.EncodeTightly(e.dst, e.blocks, batch, e.writer.config.level, headerSize)
	encoders.Put(encoder) // not deferred: after a panic it is dropped
	for _, b := range e.blocks {
		out.putHeader(headerOf(b), e.dst, b.Start)
	}
}

func (e *sliceEncoder) Write(p []byte) (int, error) {
	if done := e.writer.out.chain.Plain; cap(e.dst)-len(e.dst) < len(p) && done > 0 {
		// Grow once, for the rest of the input at about the ratio so far.
		ratio := min(1.1*float64(len(e.dst)-e.start+len(p))/float64(done), 1.001)
		e.dst = slices.Grow(e.dst, len(p)+int(ratio*float64(int64(e.total)-done)))
	}
	e.dst = append(e.dst, p...)
	return len(p), nil
}

// Decode appends the plain bytes of the stream src to dst, and may use the spare capacity
// of dst as scratch. The two must not overlap. On an error, it also returns the bytes that
// were verified up to there.
//
// Whatever sizes src claims, the result takes at most 16 times the size of src, or of what has been verified. It
// stops at 4 GiB (512 MiB on 32-bit systems) unless WithMaxSize says otherwise.
func Decode(dst, src []byte, opts ...Option) ([]byte, error) {
	d := sliceDecoders.Get().(*sliceDecoder)
	d.dst, d.start = dst, len(dst)
	d.src, d.claimed = src, unknown
	d.reader.config = newConfig(defaultDecodeLimit, opts)
	d.reader.config.maxSize = min(d.reader.config.maxSize, int64(math.MaxInt-len(dst)))
	if len(dst) == cap(dst) {
		d.grow(0)
	}
	d.spare = d.dst[len(dst):cap(d.dst)]
	d.reader.Reset(nil)
	d.reader.scanner.ResetBytes(src)
	err := d.reader.run(d, math.MaxInt64)
	d.reader.config.singleFrame = false // so that Reset forgets the chain too
	d.reader.Reset(nil)
	dst = d.dst
	d.dst = nil
	d.spare = nil
	d.src = nil
	sliceDecoders.Put(d)
	return dst, err
}

// A sliceDecoder is a Reader and its consumer. Jobs decode in place for as long
// as the destination's spare capacity lasts, and are appended after that.
type sliceDecoder struct {
	reader     Reader
	dst, spare []byte
	start      int // of the result in dst
	src        []byte
	// claimed is the plain size that the footers of src give, or 0 if they are damaged.
	claimed int64
}

const unknown = -1

// trust is how many times the size of its input, or of what is verified, a result may take.
const trust = 16

var sliceDecoders = sync.Pool{New: func() any { return new(sliceDecoder) }}

func (d *sliceDecoder) room() []byte { return d.spare[min(d.reader.produced, int64(len(d.spare))):] }

func (d *sliceDecoder) examine(*decodeJob) {}

func (d *sliceDecoder) consume(j *decodeJob) error {
	if len(j.own.B) == 0 {
		d.dst = d.dst[:len(d.dst)+len(j.plain)]
		return nil
	}
	if cap(d.dst)-len(d.dst) < len(j.plain) {
		d.grow(len(j.plain))
	}
	d.dst = append(d.dst, j.plain...)
	return nil
}

// grow makes room for at least n more bytes. It takes the claimed size, or as large a 16th or 256th of it as can be
// trusted, so that all steps together take little more than the last.
func (d *sliceDecoder) grow(n int) {
	if d.claimed == unknown {
		d.claimed = 0
		if directory, err := frame.OpenDirectory(bytes.NewReader(d.src), int64(len(d.src))); err == nil {
			d.claimed = directory.Size
		}
	}
	done := int64(len(d.dst) - d.start)
	needed, size := done+int64(n), d.claimed
	for size/trust > max(needed, int64(len(d.src))) {
		size = (size + trust - 1) / trust
	}
	if size < needed {
		size = done + max(done, int64(n))
	}
	if more := max(int(min(size, d.reader.config.maxSize)-done), n); more > 0 {
		d.dst = append(make([]byte, 0, len(d.dst)+more), d.dst...) // slices.Grow would clear even fresh pages
	}
}
