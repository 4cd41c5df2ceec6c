package frame

import (
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/claim"
)

// lookahead is how far a read goes past what is needed. It is enough to batch
// small items, and small enough that large payloads are not copied.
const lookahead = 4 << 10

// An Input is a buffered reader that counts its offset and reads payloads
// straight into the caller's memory.
type Input struct {
	r      io.Reader // nil if the whole input is in unread
	file   claim.Source
	unread []byte
	store  []byte
	offset int64 // of unread[0]
	err    error
	short  bool // the last read gave less than was asked
	exact  bool // no read may go past what is needed
}

// Reset makes r the source.
func (in *Input) Reset(r io.Reader) { *in = Input{r: r, file: claim.From(r), store: in.store} }

// ResetBytes makes src the source.
func (in *Input) ResetBytes(src []byte) {
	*in = Input{unread: src[:len(src):len(src)], store: in.store, err: io.EOF}
}

// Offset returns the number of bytes consumed.
func (in *Input) Offset() int64 { return in.offset }

// Idle reports that the source seems to have paused, so a read may block for long.
func (in *Input) Idle() bool { return in.short && len(in.unread) == 0 }

// firstPeek is the most that Peek finds room for before it has seen that the input is longer.
const firstPeek = 64 << 10

// Peek returns all the buffered bytes: at least n, unless the input ends first.
// The end itself is no error.
func (in *Input) Peek(n int) ([]byte, error) {
	for len(in.unread) < n && in.err == nil {
		have := len(in.unread)
		goal := min(n, max(firstPeek, 16*have)) // so that a short input takes little memory
		if cap(in.unread) < goal+lookahead/2 {
			in.buffer(in.unread, goal)
		}
		in.unread = in.unread[:have+in.readAhead(in.unread[have:cap(in.unread)], goal-have)]
	}
	if len(in.unread) < n && in.err != io.EOF {
		return in.unread, in.err
	}
	return in.unread, nil
}

// buffer makes p the unread bytes, with room for n in all and more.
func (in *Input) buffer(p []byte, n int) {
	if len(in.store) < n+lookahead {
		in.store = make([]byte, 2*n+lookahead)
	}
	in.unread = in.store[:copy(in.store, p)]
}

// Consume drops n bytes that Peek returned.
func (in *Input) Consume(n int) {
	in.unread = in.unread[n:]
	in.offset += int64(n)
}

// Read implements io.Reader.
func (in *Input) Read(p []byte) (n int, err error) {
	if len(in.unread) > 0 {
		n = copy(p, in.unread)
		in.unread = in.unread[n:]
	} else {
		n = in.readAtLeast(p, 1)
		if n == 0 {
			return 0, in.err
		}
	}
	in.offset += int64(n)
	return n, nil
}

// take consumes n bytes, or fewer at the end of the input. Unless the input is
// in memory, they land in room, which needs a capacity of n + lookahead.
// They are there once rest has been read.
func (in *Input) take(room []byte, n int) (taken []byte, rest claim.Stretch, err error) {
	if in.r == nil {
		room = in.unread[:min(n, len(in.unread))]
		in.Consume(len(room))
		return room, rest, nil
	}
	have := copy(room[:n], in.unread)
	in.unread = in.unread[have:]
	if in.err == nil {
		if rest, ok := in.file.Take(room[have:n]); ok {
			in.offset += int64(n)
			return room[:n], rest, nil
		}
	}
	if have < n {
		have += in.readAhead(room[have:n+lookahead], n-have)
		in.buffer(room[min(n, have):have], 0)
		have = min(n, have)
	}
	in.offset += int64(have)
	if have < n && in.err != io.EOF {
		return nil, rest, in.err
	}
	return room[:have], rest, nil
}

// readAhead reads n bytes, and more if they fit p and that is allowed.
func (in *Input) readAhead(p []byte, n int) int {
	if in.exact {
		p = p[:n]
	}
	return in.readAtLeast(p, n)
}

func (in *Input) readAtLeast(p []byte, least int) (n int) {
	if in.err == nil {
		n, in.err = ReadAtLeast(in.r, p, least)
		in.short = n < len(p)
	}
	return n
}

var errBadCount = errors.New("reader returned an impossible count")

// ReadAtLeast is like io.ReadAtLeast, but it returns r's errors unchanged, even
// beside enough bytes, and gives up on a reader that makes no progress.
func ReadAtLeast(r io.Reader, p []byte, least int) (n int, err error) {
	const maxEmptyReads = 100
	for empty := 0; n < least && err == nil; {
		var got int
		got, err = r.Read(p[n:])
		if got < 0 || got > len(p)-n {
			return n, errBadCount
		}
		n += got
		if got > 0 {
			empty = 0
			continue
		}
		empty++
		if empty == maxEmptyReads && err == nil {
			err = io.ErrNoProgress
		}
	}
	return n, err
}
