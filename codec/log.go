package codec

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
)

// A LogFile is an open file to which other writers may append too.
type LogFile interface {
	io.ReaderAt
	// Write adds to the end, as with O_APPEND, and leaves the offset after its bytes.
	// Seek is asked only for that offset and for the end.
	io.WriteSeeker
	// WriteAt overwrites bytes. It is called only to mend a torn frame.
	io.WriterAt
	// Shared reports whether another writer may have the file open. When in doubt,
	// it reports true.
	Shared() bool
}

// A Log appends frames to a file that others may append to, move or truncate at any
// time. It takes no lock. It is not safe for concurrent use.
//
// A frame that a crash or a full disk has torn would hide all later ones, so a Log
// mends it in place: it keeps the intact blocks, and turns the rest into padding. It
// does so only once later bytes prove that the torn write is over.
type Log struct {
	file LogFile
	// checked is how much of the file is known to be whole frames, or 0.
	checked int64
	// expected is the file's size if nobody else has written since that check.
	expected int64
}

// NewLog returns a Log to file. It reads nothing until the first Write.
func NewLog(file LogFile) *Log { return &Log{file: file} }

const (
	// patience is how long a frame at the end may stay unfinished, and not grow, before
	// it counts as torn. Its writer may need several writes for it.
	patience = time.Second
	// maxWait bounds the wait for a frame that keeps growing.
	maxWait      = 30 * time.Second
	pollInterval = 2 * time.Millisecond
	// minReserve is more zeros than any record of the container starts with.
	minReserve = 64
)

var errUnfinished = errors.New("hzip: another writer does not finish its frame")

// Write appends frames, which must be whole and stand alone as those of [Encode] do,
// in one write. A failed Write may be tried again.
//
// If the file ends in an unfinished frame and is shared, Write first waits until that
// has not grown for a second. If it ends in other damage, behind which no reader would
// find the frames, Write fails with [ErrCorrupt] or [ErrHeader] and changes nothing.
func (l *Log) Write(frames []byte) (int, error) {
	if err := l.mend(); err != nil {
		return 0, err
	}
	if written, err := writeCounted(l.file, frames); err != nil {
		l.withdraw(written)
		return 0, err
	}
	l.expected = l.checked + int64(len(frames))
	return len(frames), nil
}

// mend returns once the file ends with a whole frame.
func (l *Log) mend() error {
	for deadline := time.Now().Add(maxWait); time.Now().Before(deadline); {
		size, err := l.file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		whole := size == l.expected
		if !whole {
			whole, err = l.mendLastBreak(size)
		}
		if whole {
			l.checked, l.expected = size, size
			return nil
		}
		if err != nil && !l.isOvertaken(err, size) {
			return err
		}
	}
	return errUnfinished
}

// isOvertaken reports that err may only come from another program's truncating or
// mending the file while it was read.
func (l *Log) isOvertaken(err error, size int64) bool {
	if !fault.Is(err) {
		return false
	}
	now, err := l.file.Seek(0, io.SeekEnd)
	return err == nil && now != size
}

// mendLastBreak reports whether a frame can follow the first size bytes. If not, and
// without an error, the file has changed and must be looked at again.
func (l *Log) mendLastBreak(size int64) (whole bool, err error) {
	floor := l.checked
	if l.expected == 0 || floor > size { // the first call must not take time for each frame
		floor = size
	}
	end, found, err := frame.FindBreak(l.file, floor, size)
	if err != nil || !found {
		return err == nil, err
	}
	if end < size {
		return l.mendInside(end)
	}
	if grew, err := l.awaitGrowth(size); grew || err != nil {
		return false, err
	}
	tear, err := l.findTear(end)
	if tear == nil {
		return err == nil, err
	}
	if ours, err := l.reserve(size, max(len(tear.Closing), minReserve)); !ours {
		return false, err
	}
	return false, l.patch(tear, end)
}

// mendInside mends a frame behind which another writer has appended. If there is no room
// to close it, it is left to Recover: refusing to write would not bring it back.
func (l *Log) mendInside(end int64) (whole bool, err error) {
	tear, err := l.findTear(end)
	if err != nil && !fault.Is(err) {
		return false, err
	}
	if tear == nil || tear.Offset+int64(len(tear.Closing)) > end {
		return true, nil
	}
	err = l.patch(tear, end)
	return err == nil, err
}

func (l *Log) findTear(end int64) (*frame.Tear, error) {
	j := newDecodeJob(nil)
	defer j.Release()
	return frame.FindTear(l.file, l.checked, end, j.decoder)
}

// awaitGrowth gives the writer of an unfinished frame time to go on.
func (l *Log) awaitGrowth(size int64) (grew bool, err error) {
	if !l.file.Shared() {
		return false, nil
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		now, err := l.file.Seek(0, io.SeekEnd)
		if err != nil || now != size {
			return true, err
		}
	}
	return false, nil
}

// reserve appends n zeros, and reports whether they landed at size. The system does one
// append after another, so the write before them is then over. They also make room to
// close its frame, and are only padding wherever else they land.
func (l *Log) reserve(size int64, n int) (landed bool, err error) {
	zeros := make([]byte, n)
	if err := writeAll(l.file, zeros); err != nil {
		return false, err
	}
	end, err := l.file.Seek(0, io.SeekCurrent)
	if err != nil || end != size+int64(n) {
		return false, err
	}
	// Over a network, the offset is only the client's guess.
	found := make([]byte, n)
	err = frame.ReadFullAt(l.file, found, size)
	return err == nil && bytes.Equal(found, zeros), err
}

// patch mends a tear that ends at end. The first torn bytes go last: for as long as they
// stand, the frame reads as torn, so a crash here leaves it to the next writer.
func (l *Log) patch(tear *frame.Tear, end int64) error {
	const headSize = frame.MaxBlockHeader + len(Magic) + 2
	head := make([]byte, max(int64(len(tear.Closing)), min(int64(headSize), end-tear.Offset)))
	copy(head, tear.Closing)
	if err := l.erase(tear.Offset+min(int64(headSize), end-tear.Offset), end); err != nil {
		return err
	}
	_, err := l.file.WriteAt(head, tear.Offset)
	return err
}

// erase overwrites the bytes from start to end with zeros. It goes from the back, a page
// at a time, so that the frame reads as torn wherever that fails.
func (l *Log) erase(start, end int64) error {
	const page = 4 << 10
	var zeros [page]byte
	for end > start {
		from := max(start, (end-1)/page*page)
		if _, err := l.file.WriteAt(zeros[:end-from], from); err != nil {
			return err
		}
		end = from
	}
	return nil
}

// withdraw turns the n bytes that a failed write has left into padding, which needs no
// room on the disk. Where that cannot be done, the next Write mends them.
func (l *Log) withdraw(n int) {
	end, err := l.file.Seek(0, io.SeekCurrent)
	if n == 0 || err != nil {
		return
	}
	start := end - int64(n)
	tear, _ := l.findTear(end) // the write's error is the one to tell
	if tear != nil && tear.FrameStart == start && start > 0 {
		_ = l.patch(&frame.Tear{Offset: start}, end)
	}
}
