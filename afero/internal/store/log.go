package store

import (
	"errors"
	"io"
	"slices"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/ondisk"
)

// A write with O_APPEND goes straight to the base, as a frame that stands alone. It needs
// neither the contents nor their size, which are left behind until someone asks for them.

// logging is a node's state for its handles with O_APPEND.
type logging struct {
	appenders []*Handle
	logFile   *basefs.Log
	log       *codec.Log // nil without appenders, or if the base cannot append
}

const (
	// maxFrame is the most plain bytes that go to the base in one write.
	maxFrame = 8 << 20
	// maxFrameOverhead is more than a frame of one block adds to its plain bytes.
	maxFrameOverhead = 128
)

// addAppender is told of a new handle with O_APPEND, and of what its opening has done.
func (n *node) addAppender(h *Handle, created, truncated bool) error {
	n.appenders = append(n.appenders, h)
	if err := n.openLog(); err != nil || n.log == nil {
		return err
	}
	switch {
	case created:
		n.contents = contents{behind: true}
		n.startLog()
	case truncated:
		return n.emptyLog()
	}
	return nil
}

// giveUp drops a handle whose opening has failed, and the changes that only it has made.
func (n *node) giveUp(h *Handle, created bool) {
	if created || n.handles == 1 {
		n.dirty = false
	}
	_ = n.leave(h) // the first error is the one to tell
}

func (n *node) openLog() (err error) {
	if n.log != nil || n.file.IsDeleted() {
		return nil
	}
	if n.stream != nil { // a handle without O_APPEND is in the middle of a frame
		if err := n.check(n.endStream()); err != nil {
			return err
		}
	}
	n.logFile, err = n.file.OpenLog()
	if n.logFile != nil {
		n.log = codec.NewLog(n.logFile)
	}
	return err
}

func (n *node) dropAppender(h *Handle) error {
	n.appenders = slices.DeleteFunc(n.appenders, func(other *Handle) bool { return other == h })
	if len(n.appenders) > 0 {
		return nil
	}
	return n.closeLog()
}

func (n *node) closeLog() error {
	n.logging = logging{}
	return n.file.CloseLog()
}

// startLog makes an empty log an hzip file.
func (n *node) startLog() {
	_, _ = n.log.Write(codec.Encode(nil, nil)) // on a full disk it stays empty, as a bare log does
}

// emptyLog truncates the file at once and in place, as others may go on appending to it.
func (n *node) emptyLog() error {
	n.discard()
	n.contents = contents{behind: true}
	if err := n.file.Empty(); err != nil {
		return err
	}
	if err := n.file.EndAppend(); err != nil {
		return err
	}
	n.startLog()
	return nil
}

// appendFrames writes p to the log. A failure leaves the node as good as it was.
func (n *node) appendFrames(h *Handle, p []byte) (done int, err error) {
	before := n.file.Size()
	n.behind = true
	done, err = n.writeFrames(p)
	if done > 0 {
		h.storedEnd = n.logFile.End()
	}
	if err == nil {
		n.grew(before, h.storedEnd)
	}
	return done, err
}

// writeFrames gives p to the log in frames that each reach the base in one piece.
func (n *node) writeFrames(p []byte) (done int, err error) {
	limit := maxFrame
	if most := n.logFile.MaxWrite; most > 0 {
		limit = most - maxFrameOverhead
	}
	for done < len(p) {
		piece := ondisk.WholeLines(p[done:], limit)
		if _, err := n.log.Write(codec.Encode(nil, piece, n.table.options...)); err != nil {
			return done, err
		}
		done += len(piece)
	}
	return done, nil
}

// append writes p at the end.
func (n *node) append(h *Handle, p []byte) (int, error) {
	if n.err != nil {
		return 0, n.err
	}
	if n.log == nil || n.file.IsDeleted() {
		return n.appendAsEdit(h, p)
	}
	if err := n.commit(false); err != nil {
		return 0, err
	}
	if err := n.notice(); err != nil {
		return 0, err
	}
	if needsCopy := n.mendInPlace(); !needsCopy {
		return n.appendFrames(h, p)
	}
	done, err := n.appendAsEdit(h, p)
	if err == nil {
		err = n.commit(false)
	}
	if err != nil {
		return 0, err
	}
	return done, nil
}

// mendInPlace lets the log repair a torn end. It reports true if the base has proved unable to, and the file has no other damage, so that a copy must mend it.
func (n *node) mendInPlace() (needsCopy bool) {
	if n.logFile.SurelyOverwrites() {
		return false
	}
	before := n.log.Damage()
	if _, err := n.log.Write(nil); err != nil || n.log.Damage() == before {
		return false // the append will meet any error again
	}
	n.behind = true
	return n.catchUp() == nil && errors.Is(n.damage(), io.ErrUnexpectedEOF) && !n.file.IsOthersLog()
}

// appendAsEdit is for a base that cannot append.
func (n *node) appendAsEdit(h *Handle, p []byte) (int, error) {
	done, err := n.write(p, atEnd)
	h.storedEnd = 0
	h.appendedTo = n.size
	return done, err
}

// placeAppenders finds the plain offsets at which the handles' last writes have ended,
// once the size of the whole is known.
func (n *node) placeAppenders() {
	for _, h := range n.appenders {
		if h.storedEnd == 0 {
			continue
		}
		h.appendedTo = n.size
		if later, ok := plainSizeFrom(n.file, h.storedEnd); ok {
			h.appendedTo = max(n.size-later, 0)
		}
		h.storedEnd = 0
	}
}
