// Package rsyncable cuts its input where the content says, and codes each piece
// as a frame of its own. A frame does not know its place, so the frames after an
// edit are the same bytes as before, which rsync and backup programs find.
package rsyncable

import (
	"bytes"
	"io"
	"slices"
	"sync"

	"github.com/hzip/hzip/codec"
)

// maxPiece ends a piece in data without boundaries, to bound the memory.
const maxPiece = 1 << 20

// A Writer codes several pieces at once, and writes them in order.
//
// A stream that ends between two frames looks whole. So the last byte of each frame is held
// back until the next frame goes out with it, or until Close.
type Writer struct {
	held    []byte
	out     io.Writer
	options []codec.Option
	working chan struct{} // has one value for each piece that is being coded, and so holds an encoder
	finder  finder

	current *piece
	coding  []*piece // in order
	spare   []*piece // kept from the pool, which would make more for each processor
	started bool
	err     error
}

type piece struct {
	plain []byte
	frame []byte // after one byte of room for the end of the frame before
	done  chan struct{}
}

// pieces have all the memory that they can need, as growing would leave garbage. What is
// not used is never touched.
var pieces = sync.Pool{New: func() any {
	const overhead = 1 << 10
	return &piece{plain: make([]byte, 0, maxPiece), frame: make([]byte, 1, maxPiece+overhead)}
}}

func (w *Writer) startPiece() {
	if last := len(w.spare) - 1; last >= 0 {
		w.current, w.spare = w.spare[last], w.spare[:last]
	} else {
		w.current = pieces.Get().(*piece)
	}
	w.current.plain = w.current.plain[:0]
}

// NewWriter returns a Writer to out, which codes up to threads pieces at once.
func NewWriter(out io.Writer, threads int, options []codec.Option) *Writer {
	w := &Writer{out: out, working: make(chan struct{}, threads), options: append(slices.Clip(options), codec.WithConcurrency(1))}
	w.startPiece()
	return w
}

// Encode appends the frames for plain to dst.
func Encode(dst, plain []byte, threads int, options []codec.Option) []byte {
	out := bytes.NewBuffer(dst)
	w := NewWriter(out, threads, options)
	_, _ = w.Write(plain) // a buffer takes all
	_ = w.Close()
	return out.Bytes()
}

func (w *Writer) Write(p []byte) (done int, err error) {
	for done < len(p) && w.err == nil {
		room := p[done:min(len(p), done+maxPiece-len(w.current.plain))]
		n, found := w.finder.next(room)
		w.current.plain = append(w.current.plain, room[:n]...)
		done += n
		if found {
			w.cut(len(w.current.plain))
		} else if len(w.current.plain) == maxPiece {
			w.cut(forcedCut(w.current.plain))
		}
	}
	return done, w.err
}

// cut starts coding the first size bytes of the current piece.
func (w *Writer) cut(size int) {
	p := w.current
	p.done, w.started = make(chan struct{}), true
	go func() {
		w.working <- struct{}{}
		p.frame = codec.Encode(p.frame[:1], p.plain[:size], w.options...)
		<-w.working
		close(p.done)
	}()
	w.coding = append(w.coding, p)
	w.startPiece()
	w.current.plain = append(w.current.plain, p.plain[size:]...)
	w.drain(2*cap(w.working) - 2) // pieces differ in size, so each thread needs one in reserve
}

// drain writes frames until no more than keep are left.
func (w *Writer) drain(keep int) {
	for ; len(w.coding) > keep; w.coding = w.coding[1:] {
		p := w.coding[0]
		<-p.done
		out := p.frame[1-len(w.held):]
		copy(out, w.held)
		last := len(out) - 1
		w.held = append(w.held[:0], out[last])
		w.write(out[:last])
		w.spare = append(w.spare, p)
	}
}

func (w *Writer) write(p []byte) {
	if w.err == nil && len(p) > 0 {
		_, w.err = w.out.Write(p)
	}
}

// Flush ends the current piece, and writes all of its blocks.
func (w *Writer) Flush() error {
	if size := len(w.current.plain); size > 0 {
		w.cut(size)
	}
	w.drain(0)
	return w.err
}

// Close ends the stream. An empty input gets one frame.
func (w *Writer) Close() error {
	if !w.started {
		w.cut(len(w.current.plain))
	}
	_ = w.Flush() // the error is kept
	w.write(w.held)
	for _, p := range append(w.spare, w.current) {
		pieces.Put(p)
	}
	w.held = nil
	w.spare = nil
	w.current = new(piece)
	return w.err
}
