package codec

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
	"github.com/hzip/hzip/codec/internal/search"
)

// A consumer takes the plain bytes from a Reader's pipeline.
type consumer interface {
	// room may offer memory for the next job to decode into.
	room() []byte
	// examine sees each job, in parallel with others.
	examine(j *decodeJob)
	// consume takes each job, in order.
	consume(j *decodeJob) error
}

// A decodeSource is a Reader as a pipeline.Source.
type decodeSource Reader

func (s *decodeSource) NewWorker() pipeline.Worker { return newDecodeJob((*Reader)(s)) }

// A decodeJob takes one block, or several small ones, from input to consumer.
type decodeJob struct {
	reader  *Reader
	decoder *block.Decoder
	blocks  []frame.Block
	stored  pool.Buffer
	own     pool.Buffer // holds plain, unless that lies in the caller's memory
	plain   []byte
	err     error // comes after plain
	hits    search.Hits
}

var decodeJobs = sync.Pool{New: func() any { return &decodeJob{decoder: block.NewDecoder(kernel.Best())} }}

func newDecodeJob(z *Reader) *decodeJob {
	j := decodeJobs.Get().(*decodeJob)
	j.reader = z
	return j
}

func (j *decodeJob) Release() {
	j.forget()
	j.reader = nil
	j.stored.Release()
	j.own.Release()
	decodeJobs.Put(j)
}

func (j *decodeJob) forget() {
	clear(j.blocks)
	j.blocks = j.blocks[:0]
	j.plain = nil
	j.own.B = j.own.B[:0]
	j.err = nil
}

func (j *decodeJob) Fill() pipeline.Load {
	z := j.reader
	if z.exhausted || z.produced >= z.wanted || z.scanner.Idle() && !z.line.Settle() {
		return pipeline.None
	}
	j.read(z.consumer.room())
	if j.err != nil || len(j.plain) < block.MaxSize/2 {
		return pipeline.Light
	}
	return pipeline.Heavy
}

func (j *decodeJob) Work() {
	j.decode()
	j.reader.consumer.examine(j)
}

func (j *decodeJob) Drain() error {
	if err := j.deliver(j.reader.consumer); err != nil {
		return err
	}
	return j.err
}

// deliver keeps a consumer's io.EOF from passing for the end of the input.
func (j *decodeJob) deliver(c consumer) error {
	err := c.consume(j)
	if err == io.EOF {
		return fmt.Errorf("hzip: stopped by the destination: %w", err)
	}
	return err
}

// read takes the job's input, and finds a place for its output: in room if it
// fits there.
func (j *decodeJob) read(room []byte) {
	z := j.reader
	j.forget()
	j.err = z.sniff()
	switch {
	case j.err != nil:
	case z.other != nil:
		j.readOther()
	default:
		if size := j.readBlocks(); size <= len(room) {
			j.plain = room[:size]
		} else {
			j.plain = j.own.Resize(size, 0)
		}
	}
	z.produced += int64(len(j.plain))
	z.exhausted = j.err != nil
}

// readBlocks waits for one block, and adds those that need no more waiting. It
// returns their plain size.
func (j *decodeJob) readBlocks() (size int) {
	z := j.reader
	var room []byte
	for size < block.MaxSize {
		h, err := z.scanner.Peek(size == 0)
		if size == 0 && err == nil {
			room = j.stored.Resize(h.Stored+2*frame.PayloadSpare, 0)
		}
		switch {
		case errors.Is(err, frame.ErrWouldWait):
			return size
		case err != nil:
			j.err = err
			return size
		case size > 0 && size+h.Plain > block.MaxSize || h.Stored+frame.PayloadSpare > cap(room):
			return size
		case int64(size+h.Plain) > z.config.maxSize-z.produced:
			j.err = fault.TooLarge(z.scanner.Offset(), z.config.maxSize)
			return size
		}
		b, err := z.scanner.Next(room)
		j.err = err
		if err != nil {
			return size
		}
		j.blocks = append(j.blocks, b)
		room = room[h.Stored:cap(room)]
		size += h.Plain
	}
	return size
}

func (j *decodeJob) readOther() {
	z := j.reader
	var n int
	n, j.err = z.other.Read(j.own.Resize(block.MaxSize, 0))
	if left := z.config.maxSize - z.produced; int64(n) > left {
		n, j.err = int(left), fault.TooLarge(z.scanner.Offset(), z.config.maxSize)
	}
	j.plain = j.own.B[:n]
}

// decode fills j.plain, and cuts it short before a block that fails.
func (j *decodeJob) decode() {
	done := 0
	for i := range j.blocks {
		b := &j.blocks[i]
		if err := b.Decode(j.plain[done:done+b.Plain], j.decoder); err != nil {
			j.plain, j.err = j.plain[:done], err
			return
		}
		done += b.Plain
	}
}
