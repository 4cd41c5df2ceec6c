// Package rsyncable cuts its input where the content says, and codes each piece
// as a frame of its own. A frame does not know its place, so the frames after an
// edit are the same bytes as before, which rsync and backup programs find.
package rsyncable

import (
	"io"
	"slices"

	"github.com/hzip/hzip/codec"
)

// maxPiece ends a piece in data without boundaries, to bound the memory.
const maxPiece = 2 << 20

// A Writer codes several pieces at once, and writes them in order.
type Writer struct {
	out     io.Writer
	options []codec.Option
	threads int
	finder  finder

	current *piece
	coding  []*piece // in order
	free    []*piece
	started bool
	err     error
}

type piece struct {
	plain, frame []byte
	done         chan struct{}
}

// NewWriter returns a Writer to out, which codes up to threads pieces at once.
func NewWriter(out io.Writer, threads int, options []codec.Option) *Writer {
	return &Writer{out: out, threads: threads, options: append(slices.Clip(options), codec.WithConcurrency(1)), current: new(piece)}
}

func (w *Writer) Write(p []byte) (done int, err error) {
	for done < len(p) && w.err == nil {
		room := p[done:min(len(p), done+maxPiece-len(w.current.plain))]
		n, found := w.finder.next(room)
		w.current.plain = append(w.current.plain, room[:n]...)
		if done += n; found || len(w.current.plain) == maxPiece {
			w.cut()
		}
	}
	return done, w.err
}

func (w *Writer) cut() {
	p := w.current
	p.done, w.started = make(chan struct{}), true
	go func() {
		p.frame = codec.Encode(p.frame[:0], p.plain, w.options...)
		close(p.done)
	}()
	w.coding = append(w.coding, p)
	w.drain(2*w.threads - 2) // pieces differ in size, so each thread needs one in reserve
	w.current = new(piece)
	if last := len(w.free) - 1; last >= 0 {
		w.current, w.free = w.free[last], w.free[:last]
	}
}

// drain writes frames until no more than keep are left.
func (w *Writer) drain(keep int) {
	for ; len(w.coding) > keep; w.coding = w.coding[1:] {
		p := w.coding[0]
		if <-p.done; w.err == nil {
			_, w.err = w.out.Write(p.frame)
		}
		p.plain = p.plain[:0]
		w.free = append(w.free, p)
	}
}

// Flush ends the current frame, and writes all.
func (w *Writer) Flush() error {
	if len(w.current.plain) > 0 {
		w.cut()
	}
	w.drain(0)
	return w.err
}

// Close is Flush, but gives an empty input its one frame.
func (w *Writer) Close() error {
	if !w.started {
		w.cut()
	}
	return w.Flush()
}
