package store

import (
	"cmp"
	"errors"
	"io"
	"syscall"
)

// maxSize is ext4's limit too. Holes are stored as blocks of zeros, which takes
// time, so an absurd offset has to be refused.
const maxSize = 1 << 44

// atEnd is the offset of a write with O_APPEND.
const atEnd = -1

// prepare refuses to change a damaged file, as that would drop the intact
// blocks after the damage. A file that is only cut short has no such blocks, and may be changed.
func (n *node) prepare() error {
	if n.err != nil {
		return n.err
	}
	if err := n.catchUp(); err != nil {
		return err
	}
	if err := n.damage(); !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	return nil
}

// touch notes a change.
func (n *node) touch() {
	if !n.dirty {
		n.oldBytes = n.file.Size()
	}
	n.edited = n.edited || n.damage() != nil && n.file.Size() > 0
	n.dirty, n.modified = true, n.file.Info().Now()
	n.promised.Store(false)
}

func (n *node) write(p []byte, offset int64) (int, error) {
	if err := n.prepare(); err != nil {
		return 0, err
	}
	if offset == atEnd {
		offset = n.size
	}
	if offset > maxSize-int64(len(p)) {
		return 0, syscall.EFBIG
	}
	n.touch()
	if offset != n.size || n.stream == nil && !n.canStream() {
		return n.writePages(p, offset)
	}
	if n.stream == nil && len(n.tail)+len(p) < pageSize {
		// Kept here, small appends can be read back without ending a frame.
		n.tail = append(n.tail, p...)
	} else if err := n.check(n.writeStream(p)); err != nil {
		return 0, err
	}
	n.size += int64(len(p))
	return len(p), nil
}

// canStream reports that a stream could start without copying the file.
func (n *node) canStream() bool {
	return n.pages.empty() && n.size == n.kept+int64(len(n.tail)) && !n.file.IsDeleted() && (!n.edited || n.kept == 0)
}

func (n *node) writePages(p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		at := offset + int64(done)
		if n.pages.full() {
			_ = n.check(n.makeRoom()) // settle returns the error
		}
		if err := n.settle(); err != nil {
			return done, err
		}
		part := p[done:min(len(p), done+pageSize-int(at%pageSize))]
		page, err := n.editPage(at/pageSize, len(part) == pageSize)
		if err != nil {
			return done, err
		}
		done += copy(page[at%pageSize:], part)
		n.edited = n.edited || at < n.kept
		n.size = max(n.size, offset+int64(done))
	}
	return done, nil
}

// editPage returns a page in memory. Unless the caller will overwrite it all,
// it holds the present bytes, and zeros past the end.
func (n *node) editPage(index int64, overwrite bool) (page *page, err error) {
	page = n.pages.inMemory[index]
	if page != nil {
		return page, nil
	}
	page = newPage()
	switch {
	case overwrite:
	case n.pages.has(index):
		_, err = n.pages.read(page[:], index*pageSize)
	default:
		_, err = n.readBelowPages(n.view, page[:], index*pageSize)
	}
	if err == nil {
		n.pages.put(index, page)
	}
	return page, err
}

// makeRoom moves the pages out of memory, in the cheapest way.
func (n *node) makeRoom() error {
	if !n.edited && !n.file.IsDeleted() || n.kept <= int64(maxPages)*pageSize || len(n.pages.spills) == maxSpills {
		return n.beginStream()
	}
	return n.spill()
}

func (n *node) truncate(size int64) error {
	if n.err != nil {
		return n.err
	}
	if size > maxSize {
		return syscall.EFBIG
	}
	if size == 0 { // which is right for a damaged file too
		if err := cmp.Or(n.catchUp(), n.check(n.endStream())); err != nil {
			return err
		}
		if n.log != nil && !n.file.IsDeleted() {
			return n.emptyLog()
		}
		if err := n.noteTruncation(); err != nil {
			return n.check(err)
		}
	} else if err := cmp.Or(n.prepare(), n.settle()); err != nil {
		return err
	}
	if last := size / pageSize; size < n.size && size%pageSize != 0 && n.pages.has(last) {
		page, err := n.editPage(last, false)
		if err != nil {
			return err
		}
		clear(page[size%pageSize:])
	}
	n.touch()
	n.pages.dropFrom((size + pageSize - 1) / pageSize)
	n.edited = n.edited || size < n.kept
	n.size, n.kept = size, min(n.kept, size)
	n.tail = n.tail[:min(int64(len(n.tail)), size-n.kept)]
	return nil
}
