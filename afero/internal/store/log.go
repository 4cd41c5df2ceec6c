package store

import (
	"cmp"
	"errors"
	"io"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/ondisk"
)

// A log writes each append straight to the base, as a frame that stands alone. It needs neither the contents
// nor their size. It has no state between writes, and a failed write leaves it as good as it was.
type log struct {
	file    *basefs.Log
	frames  *codec.Log
	options []codec.Option
}

const (
	// maxFrame is the most plain bytes that go to the base in one write.
	maxFrame = 8 << 20
	// maxFrameOverhead is more than a frame of one block adds to its plain bytes.
	maxFrameOverhead = 128
)

// write appends p in frames that each reach the base in one piece.
func (l *log) write(p []byte) (done int, err error) {
	limit := maxFrame
	if l.file.MaxWrite > 0 {
		limit = l.file.MaxWrite - maxFrameOverhead
	}
	for done < len(p) {
		piece := ondisk.WholeLines(p[done:], limit)
		if _, err := l.frames.Write(codec.Encode(nil, piece, l.options...)); err != nil {
			return done, err
		}
		done += len(piece)
	}
	return done, nil
}

// mendInPlace repairs a torn end. It reports true if the base has just proved unable to.
func (l *log) mendInPlace() (failed bool) {
	if l.file.SurelyOverwrites() { // the next write repairs it
		return false
	}
	before := l.frames.Damage()
	_, err := l.frames.Write(nil)
	return err == nil && l.frames.Damage() != before // the next write will meet any error again
}

func (n *node) openLog() error {
	if n.log != nil || n.file.IsDeleted() {
		return nil
	}
	if err := n.endStream(); err != nil {
		return err
	}
	file, err := n.file.OpenLog()
	if file != nil {
		n.log = &log{file, codec.NewLog(file), n.table.options}
	}
	return err
}

func (n *node) closeUnusedLog() error {
	if len(n.appenders) > 0 {
		return nil
	}
	n.log = nil
	return n.file.CloseLog()
}

// startLog makes an empty log an hzip file.
func (n *node) startLog() {
	n.stored = snapshot{behind: true}
	_, _ = n.log.frames.Write(codec.Encode(nil, nil)) // on a full disk it stays empty, as a bare log does
}

// append writes p at the end.
func (n *node) append(h *Handle, p []byte) (int, error) {
	if n.log == nil || n.file.IsDeleted() {
		return n.appendAsEdit(h, p)
	}
	if err := cmp.Or(n.commit(false), n.notice()); err != nil {
		return 0, err
	}
	n.stored.behind = true
	// A copy can mend a log that is only torn, unless another process has it open.
	if n.log.mendInPlace() && n.catchUp() == nil && errors.Is(n.stored.damage(), io.ErrUnexpectedEOF) && !n.file.IsOthersLog() {
		done, err := n.appendAsEdit(h, p)
		if err != nil || n.commit(false) != nil {
			return 0, cmp.Or(err, n.err)
		}
		return done, nil
	}
	before := n.file.Size()
	n.stored.behind = true
	done, err := n.log.write(p)
	if done > 0 {
		h.storedEnd = n.log.file.End
	}
	if err == nil {
		n.grew(before, h.storedEnd)
	}
	return done, err
}

// appendAsEdit is for a base that cannot append.
func (n *node) appendAsEdit(h *Handle, p []byte) (int, error) {
	done, err := n.write(p, atEnd)
	h.storedEnd = 0
	h.appendedTo = n.size()
	return done, err
}

// placeAppenders finds the plain offsets at which the handles' last writes have ended,
// once the size of the whole is known.
func (n *node) placeAppenders() {
	for _, h := range n.appenders {
		if h.storedEnd != 0 {
			later, _ := plainSizeFrom(n.file, h.storedEnd) // 0 if nothing whole follows
			h.appendedTo = max(n.stored.size-later, 0)
			h.storedEnd = 0
		}
	}
}
