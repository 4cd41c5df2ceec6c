package codec

import (
	"bytes"
	"errors"
	"io"
	"io/fs"

	"github.com/hzip/hzip/codec/internal/rescue"
)

// A LogFile is an open file to which other writers may append too.
type LogFile interface {
	// ReadAt may always fail with fs.ErrPermission, as for a file that may only be written.
	io.ReaderAt
	// Write adds to the end, as with O_APPEND, and leaves the offset after its bytes.
	// Seek is asked only for that offset and for the end.
	io.WriteSeeker
	// WriteAt overwrites bytes. It is called only to repair an incomplete frame, or to undo a
	// write that has failed. It may always fail, as it does for an append-only file.
	io.WriterAt
	// Shared reports whether another writer may have the file open. When in doubt,
	// it reports true.
	Shared() bool
}

// A Log appends frames to a file that others may append to, move or truncate at any
// time. It takes no lock. It is not safe for concurrent use.
//
// A crash or a full disk can leave an incomplete frame, which would hide all later ones.
// So a Log repairs it in place: it keeps the intact blocks, and turns the rest into
// padding. It follows three rules:
//
//  1. It never overwrites an intact block or frame, except those of its own failed Write.
//  2. Old damage does not stop it. If it cannot repair the file, it appends anyway.
//  3. The data of each successful Write is in the file exactly once. Behind damage that
//     was not repaired, [Recover] finds it.
type Log struct {
	file LogFile
	// checked is how much of the file needs no more looking at.
	checked int64
	// expected is the file's size if nobody else has written since that check. It is 0
	// before the first one.
	expected int64
	damage   error
	failed   *failedWrite // the last Write, if it has failed and left bytes behind
}

// NewLog returns a Log to file. It reads nothing until the first Write.
func NewLog(file LogFile) *Log { return &Log{file: file} }

// Write appends frames, which must be whole and stand alone as those of [Encode] do, in
// one write. With no frames, it only repairs the file.
//
// A failed Write may be tried again, and stores nothing twice. Its bytes are overwritten
// with padding. If the file does not allow that, the next Write of the same frames leaves
// out the part that is already there.
//
// If the file ends in an unfinished frame and is shared, Write first waits until that has not
// grown for a second. If the file is not hzip data, Write fails with [ErrHeader] and changes nothing.
func (l *Log) Write(frames []byte) (int, error) {
	if err := l.mend(); err != nil || len(frames) == 0 {
		return 0, err
	}
	missing, err := l.missingPartOf(frames)
	if err != nil {
		return 0, err
	}
	written, err := writeCounted(l.file, missing)
	if err != nil {
		l.withdraw(frames, missing, written)
		return 0, err
	}
	l.failed = nil
	l.expected = l.checked + int64(written)
	return len(frames), nil
}

// Damage returns the last damage that Write has found and could not repair, or nil. A
// reader stops there, and only [Recover] finds the frames that were appended behind it.
// Write looks at the end of the file and at what is new, so older damage may go unnoticed.
// If Write was not allowed to look, the error matches fs.ErrPermission.
func (l *Log) Damage() error { return l.damage }

// A failedWrite is a call of Write that has put some bytes in the file.
type failedWrite struct {
	asked   []byte // the frames that the caller gave
	sent    []byte // those, or what an earlier try had left to write
	start   int64  // of sent, in the file
	written int    // as the file has reported it
}

// storedPart returns as much of w.sent as the file holds now.
func (w *failedWrite) storedPart(file io.ReaderAt) ([]byte, error) {
	found := make([]byte, len(w.sent))
	n, err := file.ReadAt(found, w.start)
	if err != nil && err != io.EOF {
		return nil, err
	}
	same := 0
	for same < n && found[same] == w.sent[same] {
		same++
	}
	return w.sent[:same], nil
}

// missingPartOf returns the frames to write. If the last Write has failed with the same ones, that
// is a frame for the plain bytes which are not in an intact block of the file yet.
func (l *Log) missingPartOf(frames []byte) ([]byte, error) {
	if l.failed == nil || !bytes.Equal(frames, l.failed.asked) {
		return frames, nil
	}
	stored, err := l.failed.storedPart(l.file)
	if errors.Is(err, fs.ErrPermission) {
		stored = l.failed.sent[:l.failed.written]
	} else if err != nil {
		return nil, err
	}
	kept, _ := Decode(nil, stored) // it ends in the tear
	if len(kept) == 0 {
		return l.failed.sent, nil
	}
	plain, err := Decode(nil, l.failed.sent)
	if err != nil {
		return nil, err
	}
	return Encode(nil, plain[len(kept):]), nil
}

// withdraw turns the n bytes that a failed write has left into padding, which needs no
// room on the disk. Where that cannot be done, the next Write mends them.
func (l *Log) withdraw(asked, sent []byte, n int) {
	if n == 0 {
		return
	}
	end, err := l.file.Seek(0, io.SeekCurrent)
	if err != nil {
		end = l.checked + int64(n) // right, unless another writer came first
	}
	start := end - int64(n)
	l.failed = &failedWrite{asked: bytes.Clone(asked), sent: bytes.Clone(sent), start: start, written: n}
	// Over a network the offset is only a guess. Whole frames there may be another writer's.
	stored, err := l.failed.storedPart(l.file)
	if err != nil || len(stored) < n || len(stored) == len(sent) {
		return
	}
	tear := &rescue.Tear{Offset: start}
	if start == 0 {
		empty := rescue.EmptyFrame()
		tear.Closing = empty[:min(len(empty), n)]
	}
	_ = l.patch(tear, end) // the write's error is the one to tell
}
