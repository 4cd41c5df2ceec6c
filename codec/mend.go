package codec

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/rescue"
)

const (
	// patience is how long a frame at the end may stay unfinished, and not grow, before
	// it counts as torn. Its writer may need several writes for it.
	patience = time.Second
	// maxWait bounds the wait for a frame that keeps growing.
	maxWait      = 30 * time.Second
	pollInterval = 2 * time.Millisecond
	// minReserve is more zeros than any item of the container starts with.
	minReserve = 64
)

var (
	errUnfinished = errors.New("hzip: another writer does not finish its frame")
	// errLookAgain says that another program has changed the file while it was examined.
	errLookAgain = errors.New("the file has changed")
)

// mend returns once the file ends with a whole frame, or with damage that cannot be
// repaired.
func (l *Log) mend() error {
	for deadline := time.Now().Add(maxWait); time.Now().Before(deadline); {
		size, err := l.file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		end := size
		if size != l.expected {
			end, err = l.mendNewBytes(size)
		}
		if errors.Is(err, fs.ErrPermission) { // the file takes appends, but may not be read
			l.damage = fmt.Errorf("the end of the log cannot be checked: %w", err)
			end, err = size, nil
		}
		if err == nil {
			l.checked, l.expected = end, end
			if end == size {
				return nil
			}
			continue // where O_APPEND is only imitated, a write must follow a Seek to the end
		}
		isOvertaken := err == errLookAgain || fault.Is(err) && l.hasChanged(size)
		if !isOvertaken {
			return err
		}
	}
	return errUnfinished
}

func (l *Log) hasChanged(size int64) bool {
	now, err := l.file.Seek(0, io.SeekEnd)
	return err == nil && now != size
}

// mendNewBytes looks at what others have written to a file of that size. It returns the size afterwards.
func (l *Log) mendNewBytes(size int64) (int64, error) {
	floor := l.checked
	if floor > size { // the file has been truncated
		floor = 0
	}
	walkTo := floor
	if l.expected == 0 { // the first call must not take time for each frame
		walkTo = size
	}
	broken, found, err := rescue.FindBreak(l.file, walkTo, size)
	if err != nil || !found {
		return size, err
	}
	if broken == size {
		var isMended bool
		size, isMended, err = l.mendEnd(size)
		if err != nil || !isMended {
			return size, err
		}
	}
	return size, l.mendInnerTears(floor, size)
}

// mendEnd mends the frame at the end of the file, once later bytes prove that its write is over.
func (l *Log) mendEnd(size int64) (newSize int64, isMended bool, err error) {
	if err := l.awaitWriter(size); err != nil {
		return 0, false, err
	}
	tear, err := l.findTear(size, size)
	switch {
	case errors.Is(err, ErrCorrupt) && !l.hasChanged(size):
		l.damage = err
		return size, false, nil
	case err != nil:
		return 0, false, err
	case tear == nil:
		return 0, false, errLookAgain
	}
	reserved := max(len(tear.Closing), minReserve)
	if err := l.reserve(size, reserved); err != nil {
		return 0, false, err
	}
	return size + int64(reserved), l.tryPatch(tear, size), nil
}

// mendInnerTears mends the frames behind which other writers have appended, from the last one
// back to floor. It stops at the first that it cannot mend.
func (l *Log) mendInnerTears(floor, size int64) error {
	for end := size; ; {
		broken, found, err := rescue.FindBreak(l.file, floor, end)
		if err != nil || !found || broken == end {
			return err
		}
		tear, err := l.findTear(broken, size)
		switch {
		case fault.Is(err):
			l.damage = err
			return nil
		case tear == nil:
			return err
		case tear.Offset+int64(len(tear.Closing)) > broken:
			l.damage = fault.Corrupt(tear.Offset, "an incomplete frame is too short to be repaired in place")
			return nil
		case !l.tryPatch(tear, broken):
			return nil
		}
		end = broken
	}
}

func (l *Log) findTear(end, size int64) (*rescue.Tear, error) {
	j := newDecodeJob(nil)
	defer j.Release()
	return rescue.FindTear(l.file, end, size, j.decoder)
}

// awaitWriter gives the writer of an unfinished frame time to go on. If it does, the error is errLookAgain.
func (l *Log) awaitWriter(size int64) error {
	if !l.file.Shared() {
		return nil
	}
	if isStream, err := rescue.StartsStream(l.file, size); !isStream {
		return err
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		now, err := l.file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		if now != size {
			return errLookAgain
		}
	}
	return nil
}

// reserve appends n zeros. The system does one append after another, so if they land at size, the
// write before them is over; otherwise the error is errLookAgain. They also make room to close
// its frame, and are only padding wherever else they land.
func (l *Log) reserve(size int64, n int) error {
	zeros := make([]byte, n)
	if err := writeAll(l.file, zeros); err != nil {
		return err
	}
	end, err := l.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	if end != size+int64(n) {
		return errLookAgain
	}
	// Over a network, the offset is only the client's guess.
	found := make([]byte, n)
	if err := frame.ReadFullAt(l.file, found, size); err != nil {
		return err
	}
	if !bytes.Equal(found, zeros) {
		return errLookAgain
	}
	return nil
}

// tryPatch is patch for a file that may not allow it. A failure is noted as the log's damage.
func (l *Log) tryPatch(tear *rescue.Tear, end int64) bool {
	err := l.patch(tear, end)
	if err != nil {
		l.damage = fmt.Errorf("%w: %w", fault.Corrupt(tear.Offset, "an incomplete frame could not be repaired"), err)
	}
	return err == nil
}

// patch mends a tear that ends at end. The first torn bytes go last: for as long as they
// stand, the frame reads as torn, so a crash here leaves it to the next writer.
func (l *Log) patch(tear *rescue.Tear, end int64) error {
	const maxHeadSize = frame.MaxBlockHeader + len(Magic) + 2
	headSize := min(int64(maxHeadSize), end-tear.Offset)
	if err := l.erase(tear.Offset+headSize, end); err != nil {
		return err
	}
	head := make([]byte, max(int64(len(tear.Closing)), headSize))
	copy(head, tear.Closing)
	return l.overwrite(head, tear.Offset)
}

// overwrite also fails for a write that is short without an error. To go on would leave a part of the frame between zeros.
func (l *Log) overwrite(p []byte, offset int64) error {
	return writeAll(io.NewOffsetWriter(l.file, offset), p)
}

// erase overwrites the bytes from start to end with zeros. It goes from the back, a page
// at a time, so that the frame reads as torn wherever that fails.
func (l *Log) erase(start, end int64) error {
	const page = 4 << 10
	var zeros [page]byte
	for end > start {
		from := max(start, (end-1)/page*page)
		if err := l.overwrite(zeros[:end-from], from); err != nil {
			return err
		}
		end = from
	}
	return nil
}
