package codec

import (
	"io"
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
)

// A plainRange is the bytes that no job has taken yet. They go to w or, if that
// is nil, into room.
type plainRange struct {
	offset, left int64
	room         []byte
	w            io.Writer
}

// A rangeRead is one call of a ReaderAt as a pipeline.Source.
type rangeRead struct {
	plainRange
	line pipeline.Line
	from *ReaderAt
	done int64
}

var rangeReads = sync.Pool{New: func() any { return new(rangeRead) }}

func (z *ReaderAt) readRange(want plainRange) (int64, error) {
	r := rangeReads.Get().(*rangeRead)
	r.plainRange = want
	r.from = z
	r.done = 0
	err := r.line.Run(z.config.workers, r)
	done := r.done
	*r = rangeRead{}
	rangeReads.Put(r) // not deferred: after a panic it is dropped
	return done, err
}

// A rangeJob takes the part of a range that one block holds.
type rangeJob struct {
	*rangeRead
	decoder *block.Decoder
	stored  pool.Buffer
	own     pool.Buffer // holds dst, for a writer
	entry   frame.Entry
	block   frame.Block
	cached  bool // dst is filled already
	claimed bool // other readers wait for this job to decode the block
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
	j.endClaim(new(pool.Buffer))
	j.stored.Release()
	j.own.Release()
	*j = rangeJob{decoder: j.decoder}
	rangeJobs.Put(j)
}

func (j *rangeJob) Fill() pipeline.Load {
	if j.left == 0 {
		return pipeline.None
	}
	j.entry, j.err = j.from.directory.Find(j.offset)
	if j.err != nil {
		j.left = 0
		return pipeline.Light
	}
	j.skip = int(j.offset - j.entry.Start)
	n := min(int64(j.entry.Plain-j.skip), j.left)
	j.offset, j.left = j.offset+n, j.left-n
	if j.w == nil {
		j.dst, j.room = j.room[:n], j.room[n:]
	} else {
		j.dst = j.own.Resize(int(n), 0)
	}
	isPart := int(n) < j.entry.Plain
	j.cached = isPart && j.from.cache.readOrClaim(j.dst, j.offset-n, j.entry.Start)
	j.claimed = isPart && !j.cached
	if !j.cached {
		j.readBlock()
	}
	if n < block.MaxSize/2 || j.left < 2*block.MaxSize {
		return pipeline.Light
	}
	return pipeline.Heavy
}

// readBlock is a part of Fill. Reading there, in turn, spares a source that has a lock from a fight over it.
func (j *rangeJob) readBlock() {
	isRead := false
	defer func() {
		if !isRead {
			j.endClaim(new(pool.Buffer))
		}
	}()
	j.block, j.err = j.from.directory.Read(j.entry, j.stored.Resize(j.entry.Size, block.Slack))
	isRead = j.err == nil
}

func (j *rangeJob) endClaim(plain *pool.Buffer) {
	if j.claimed {
		j.claimed = false
		j.from.cache.settle(j.entry.Start, plain)
	}
}

func (j *rangeJob) Work() {
	switch {
	case j.err != nil || j.cached:
	case len(j.dst) == j.entry.Plain:
		j.err = j.block.Decode(j.dst, j.decoder)
	default:
		var whole pool.Buffer
		if j.err = j.block.Decode(whole.Resize(j.entry.Plain, 0), j.decoder); j.err == nil {
			copy(j.dst, whole.B[j.skip:])
		} else {
			whole.Release()
		}
		j.endClaim(&whole)
	}
}

func (j *rangeJob) Drain() error {
	if j.err != nil {
		return j.err
	}
	n := len(j.dst)
	if j.w != nil {
		n, j.err = writeCounted(j.w, j.dst)
	}
	j.done += int64(n)
	return j.err
}
