package codec

import (
	"io"
	"runtime"
	"sync"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/claim"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/pipeline"
	"github.com/hzip/hzip/codec/internal/pool"
)

// An encodeInput is the plain bytes for one run of a Writer's pipeline: first,
// then second or reader. Before either of those, first ends with a whole batch.
type encodeInput struct {
	first, second []byte
	reader        io.Reader
	file          claim.Source // reader again, if workers may read it in parallel

	read     int64       // from reader
	err      error       // from reader
	leftover pool.Buffer // the bytes after reader's last whole batch
}

// An encodeSource is a Writer as a pipeline.Source.
type encodeSource Writer

// An encodeJob takes batches from plain bytes to the output.
type encodeJob struct {
	writer *Writer
	plain  []byte
	read   pool.Buffer
	unread claim.Stretch // of plain
	blocks []block.Coded
	coded  pool.Buffer
	err    error
}

var encodeJobs = sync.Pool{New: func() any { return new(encodeJob) }}

// encoders are large, so a job has one only while it works, and none while it waits for
// the source or the destination.
var encoders pool.Shelf[block.Encoder]

func borrowEncoder() *block.Encoder {
	if encoder := encoders.Get(); encoder != nil {
		return encoder
	}
	return block.NewEncoder(kernel.Best())
}

// slowJobs has a value for each job that works at a level with matches. Those last long enough
// to be preempted, so that a thousand Writers would else have an encoder each.
var slowJobs = make(chan struct{}, runtime.NumCPU())

// A job below minSlowJob bytes does not wait for a place there. It ends well within one time slice.
const minSlowJob = 32 << 10

func (s *encodeSource) NewWorker() pipeline.Worker {
	j := encodeJobs.Get().(*encodeJob)
	j.writer = (*Writer)(s)
	return j
}

func (j *encodeJob) Release() {
	j.read.Release()
	j.coded.Release()
	*j = encodeJob{blocks: j.blocks[:0]}
	encodeJobs.Put(j)
}

func (j *encodeJob) Fill() pipeline.Load {
	in := &j.writer.input
	if in.reader != nil && len(in.first) == 0 {
		return j.fillFromReader(in)
	}
	if len(in.first) == 0 {
		in.first, in.second = in.second, nil
	}
	n := min(len(in.first), j.writer.batchSize())
	j.plain, in.first = in.first[:n], in.first[n:]
	switch {
	case n == 0:
		return pipeline.None
	case len(in.first)+len(in.second) < block.MaxSize:
		return pipeline.Light
	}
	return pipeline.Heavy
}

func (j *encodeJob) fillFromReader(in *encodeInput) pipeline.Load {
	if in.err != nil {
		return pipeline.None
	}
	n := j.writer.batchSize()
	j.plain = j.read.Resize(n, 0)
	var claimed bool
	j.unread, claimed = in.file.Take(j.plain)
	if !claimed {
		n, in.err = frame.ReadAtLeast(in.reader, j.plain, n)
	}
	in.read += int64(n)
	if n < len(j.plain) {
		in.leftover.Append(j.plain[:n])
		return pipeline.None
	}
	return pipeline.Heavy
}

func (j *encodeJob) Work() {
	j.err = j.unread.Read()
	j.unread = claim.Stretch{}
	if j.err != nil {
		return
	}
	level := j.writer.config.level
	if level >= LevelRepeats && len(j.plain) >= minSlowJob {
		slowJobs <- struct{}{}
		defer func() { <-slowJobs }()
	}
	encoder := borrowEncoder()
	j.coded.Resize(0, len(j.plain)+block.EncodeSlack)
	j.coded.B, j.blocks = encoder.EncodeBatch(j.coded.B, j.blocks, j.plain, level, frame.MaxBlockHeader)
	encoders.Put(encoder) // not deferred: after a panic it is dropped
}

func (j *encodeJob) Drain() error {
	if j.err != nil {
		return j.err
	}
	for _, b := range j.blocks {
		if err := j.writer.out.writeBlock(headerOf(b), j.coded.B[b.Start-frame.MaxBlockHeader:b.End]); err != nil {
			return err
		}
	}
	return nil
}

// headerOf leaves out the position.
func headerOf(b block.Coded) frame.BlockHeader {
	return frame.BlockHeader{Kind: b.Kind, Plain: b.Plain, Stored: b.End - b.Start, Checksum: b.Checksum}
}
