package store

import (
	"cmp"
	"io"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/ondisk"
)

// A truncation to 0 normally reaches the base with the next commit, which makes an overwrite
// atomic. But lines that another process appends in between must not go with the old contents.
// The rule is that a truncation drops the stored bytes that were there when it was asked for,
// and no others:
//
//   - A file that is open as a log is emptied at once.
//   - If the file has become a log by the commit, it stays in place. Its old bytes are turned
//     into padding, and the new contents are appended.

// empty drops all of the contents. The editor has no stream.
func (n *node) empty() error {
	hadChanges := n.editor != nil
	if n.file.IsDeleted() || !n.file.IsLog() {
		e := n.edit()
		e.oldBytes, e.wasLog = n.file.Size(), false
		e.edited = e.edited || !hadChanges // the stored bytes may not have been looked at
		return e.truncate(0)
	}
	n.discard()
	switch err := cmp.Or(n.file.Empty(), n.file.EndAppend()); {
	case err != nil && hadChanges:
		return n.check(err)
	case err != nil:
		n.stored.behind = true
		return err
	case n.log != nil:
		n.startLog()
	default:
		n.edit().wasLog = true
	}
	return nil
}

// overwriteLog commits the editor's finished draft to a file that others have appended to, or may at any time.
func (n *node) overwriteLog(e *editor) (err error) {
	if _, err := n.file.AwaitWrite(); err != nil {
		return err
	}
	if n.file.Size() < e.oldBytes { // logrotate has truncated it too
		e.oldBytes = 0
	}
	if !e.fileHasOnlyNewLines() {
		return basefs.ErrChanged
	}
	if err := n.openLog(); err != nil || n.log == nil {
		return cmp.Or(err, basefs.ErrChanged)
	}
	defer func() { err = cmp.Or(err, n.closeUnusedLog()) }()
	defer e.dropDraft()
	n.stored = snapshot{behind: true}
	if err := n.log.pad(e.oldBytes); err != nil {
		return err
	}
	if e.size == 0 {
		n.startLog()
	}
	return n.log.appendDraft(e.draft)
}

// fileHasOnlyNewLines reports that all which follows the old bytes was appended as to a log.
func (e *editor) fileHasOnlyNewLines() bool {
	if e.oldBytes == 0 {
		// Another process that writes a whole new file looks the same, and two files must not be joined.
		return e.wasLog || e.size == 0 || e.file.IsOthersLog()
	}
	return tryWhileGrowing(e.file, func() error {
		if _, ok := plainSizeFrom(e.file, e.oldBytes); !ok && e.file.Size() > e.oldBytes {
			return codec.ErrCorrupt
		}
		return nil
	}) == nil
}

// pad overwrites the first oldBytes of the log with an empty frame and zeros.
func (l *log) pad(oldBytes int64) error {
	padding := codec.Encode(nil, nil)
	if oldBytes > 0 && oldBytes < int64(len(padding)) {
		return basefs.ErrChanged
	}
	for offset := int64(0); offset < oldBytes; padding = zeros[:] {
		written, err := l.file.WriteAt(padding[:min(int64(len(padding)), oldBytes-offset)], offset)
		if err != nil || written == 0 {
			return cmp.Or(err, io.ErrShortWrite)
		}
		offset += int64(written)
	}
	return nil
}

// appendDraft writes the draft's contents as the frames of a log.
func (l *log) appendDraft(file *basefs.File) error {
	draft, err := codec.NewReaderAt(file, file.Size(), l.options...)
	if err != nil {
		return err
	}
	buffer := make([]byte, min(draft.Size(), maxFrame+1))
	for offset := int64(0); offset < draft.Size(); {
		size, err := draft.ReadAt(buffer, offset)
		if err != nil && err != io.EOF {
			return err
		}
		written, err := l.write(ondisk.WholeLines(buffer[:size], maxFrame))
		if err != nil {
			return err
		}
		offset += int64(written)
	}
	return nil
}
