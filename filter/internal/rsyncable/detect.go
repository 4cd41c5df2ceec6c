package rsyncable

import (
	"bytes"
	"io"

	"github.com/hzip/hzip/codec"
)

// StartSize is as much of a stream as HasCuts needs: the frames for the first maxPiece plain bytes, and one more.
const StartSize = 3 * maxPiece

// HasCuts reports that a stream with this start was written by a Writer: its first frame ends
// just where a Writer would end it, and more follows.
func HasCuts(start []byte) bool {
	stored := bytes.NewReader(start)
	first, err := codec.NewReader(stored, codec.WithSingleFrame()).Discard(maxPiece + 1)
	if err != io.EOF || stored.Len() == 0 {
		return false
	}
	plain, _ := io.ReadAll(io.LimitReader(codec.NewReader(bytes.NewReader(start)), maxPiece)) // the caller meets any fault
	cut, found := new(finder).next(plain)
	if !found && len(plain) == maxPiece {
		cut, found = forcedCut(plain), true
	}
	return found && int64(cut) == first
}
