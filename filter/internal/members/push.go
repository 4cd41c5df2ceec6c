package members

import (
	"errors"
	"io"
	"iter"
)

// A pusher lets code that pulls from an Archive read bytes that are written to it. That code runs
// as a coroutine: only during Write and Close, and on the writer's bytes without a copy.
type pusher struct {
	resume func() (struct{}, bool)
	stop   func()
	err    error // of the reading code

	pause  func(struct{}) bool // waits for the next Write, and reports false after Close
	unread []byte
	offset int64 // of unread
}

var errReaderDone = errors.New("no more bytes are needed")

func newPusher(read func(Archive) error) *pusher {
	p := new(pusher)
	p.resume, p.stop = iter.Pull(func(pause func(struct{}) bool) {
		p.pause = pause
		p.err = read(p)
	})
	return p
}

// Write fails with errReaderDone once the reading code has returned.
func (p *pusher) Write(data []byte) (int, error) {
	p.unread = data
	if _, isReading := p.resume(); !isReading {
		return 0, errReaderDone
	}
	return len(data), nil
}

// Close ends the bytes, and returns the error of the reading code.
func (p *pusher) Close() error {
	_, _ = p.Write(nil) // so that the code has started
	p.stop()
	return p.err
}

func (p *pusher) WriteRange(w io.Writer, offset, n int64) (written int64, err error) {
	for written < n && err == nil {
		if len(p.unread) == 0 && !p.pause(struct{}{}) {
			break
		}
		p.consume(offset + written - p.offset)
		piece := p.consume(n - written)
		written += int64(len(piece))
		_, err = w.Write(piece)
	}
	return written, err
}

// consume takes up to n of the unread bytes.
func (p *pusher) consume(n int64) []byte {
	taken := p.unread[:min(n, int64(len(p.unread)))]
	p.unread = p.unread[len(taken):]
	p.offset += int64(len(taken))
	return taken
}

func (p *pusher) Size() int64 { return p.offset }
