package codec

import (
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
)

// A rangeRead is one ReadAt as a pipeline.Source.
type rangeRead struct {
	line   pipeline.Line
	from   *ReaderAt
	rest   []byte // not yet given to a job
	offset int64  // of rest
	done   int
}

var rangeReads = sync.Pool{New: func() any { return new(rangeRead) }}

// A rangeJob fills the part of a ReadAt that one block holds.
type rangeJob struct {
	*rangeRead
	decoder *block.Decoder
	stored  pool.Buffer
	entry   frame.Entry
	skip    int
	dst     []byte
	err     error
}

var rangeJobs = sync.Pool{New: func() any { return &rangeJob{decoder: block.NewDecoder(kernel.Best())} }}

func (r *rangeRead) NewWorker() pipeline.Worker {
	j := rangeJobs.Get().(*rangeJob)
	j.rangeRead = r
	return j
}

func (j *rangeJob) Release() {
	j.rangeRead, j.dst = nil, nil
	j.stored.Release()
	rangeJobs.Put(j)
}

func (j *rangeJob) Fill() pipeline.Load {
	if len(j.rest) == 0 {
		return pipeline.None
	}
	if j.entry, j.err = j.from.directory.Find(j.offset); j.err != nil {
		j.rest = nil
		return pipeline.Light
	}
	j.skip = int(j.offset - j.entry.Start)
	n := min(j.entry.Plain-j.skip, len(j.rest))
	j.dst, j.rest, j.offset = j.rest[:n], j.rest[n:], j.offset+int64(n)
	if n < block.MaxSize/2 || len(j.rest) < 2*block.MaxSize {
		return pipeline.Light
	}
	return pipeline.Heavy
}

func (j *rangeJob) Work() {
	if j.err != nil {
		return
	}
	if len(j.dst) == j.entry.Plain {
		j.err = j.decodeInto(j.dst)
		return
	}
	if j.from.cache.read(j.dst, j.entry.Start+int64(j.skip)) > 0 {
		return
	}
	var whole pool.Buffer
	defer whole.Release()
	if j.err = j.decodeInto(whole.Resize(j.entry.Plain, 0)); j.err == nil {
		copy(j.dst, whole.B[j.skip:])
		j.from.cache.exchange(j.entry.Start, &whole)
	}
}

func (j *rangeJob) decodeInto(plain []byte) error {
	b, err := j.from.directory.Read(j.entry, j.stored.Resize(j.entry.Size, block.Slack))
	if err != nil {
		return err
	}
	return b.Decode(plain, j.decoder)
}

func (j *rangeJob) Drain() error {
	if j.err == nil {
		j.done += len(j.dst)
	}
	return j.err
}
