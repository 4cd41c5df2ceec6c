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
//   - A file that another process has open as a log is emptied at once.
//   - If the file has become a log by the commit, it stays in place. Its old bytes are turned
//     into padding, and the new contents are appended.

// A truncation is what is known of the stored file from the time when its contents were dropped,
// or else were first changed.
type truncation struct {
	oldBytes int64
	wasLog   bool
}

// noteTruncation is called when the contents become empty.
func (n *node) noteTruncation() error {
	if n.file.IsDeleted() {
		return nil
	}
	if n.file.IsOthersLog() {
		n.discard()
		n.contents = contents{truncation: truncation{wasLog: true}}
		if err := n.file.Empty(); err != nil {
			return err
		}
		return n.file.EndAppend()
	}
	n.truncation = truncation{oldBytes: n.file.Size()}
	return nil
}

// overwriteLog commits a finished draft to a file that others have appended to, or may at any time.
func (n *node) overwriteLog() (err error) {
	if _, err := n.file.AwaitWrite(); err != nil {
		return err
	}
	if n.file.Size() < n.oldBytes { // logrotate has truncated it too
		n.oldBytes = 0
	}
	if !n.hasOnlyNewLines() {
		return basefs.ErrChanged
	}
	if n.log == nil {
		if err := n.openLog(); err != nil || n.log == nil {
			return cmp.Or(err, basefs.ErrChanged)
		}
		defer func() { err = cmp.Or(err, n.closeLog()) }()
	}
	if err := n.padOldBytes(); err != nil {
		return err
	}
	if err := n.appendDraft(); err != nil {
		return err
	}
	n.dropDraft()
	n.contents = contents{behind: true, modified: n.modified}
	return nil
}

// hasOnlyNewLines reports that all which follows the old bytes was appended as to a log.
func (n *node) hasOnlyNewLines() bool {
	if n.oldBytes == 0 {
		// Another process that writes a whole new file looks the same, and two files must not be joined.
		return n.wasLog || n.size == 0 || n.file.IsOthersLog()
	}
	return tryWhileGrowing(n.file, func() error {
		if _, ok := plainSizeFrom(n.file, n.oldBytes); !ok && n.file.Size() > n.oldBytes {
			return codec.ErrCorrupt
		}
		return nil
	}) == nil
}

// padOldBytes overwrites the bytes from before the truncation with an empty frame and zeros.
func (n *node) padOldBytes() error {
	if n.oldBytes == 0 {
		return nil
	}
	padding := codec.Encode(nil, nil)
	if n.oldBytes < int64(len(padding)) {
		return basefs.ErrChanged
	}
	for offset := int64(0); offset < n.oldBytes; padding = zeros[:] {
		written, err := n.logFile.WriteAt(padding[:min(int64(len(padding)), n.oldBytes-offset)], offset)
		if err != nil {
			return err
		}
		offset += int64(written)
	}
	return nil
}

// appendDraft writes the draft's contents as the frames of a log.
func (n *node) appendDraft() error {
	draft, err := codec.NewReaderAt(n.draft, n.draft.Size(), n.table.options...)
	if err != nil {
		return err
	}
	if draft.Size() == 0 {
		n.startLog()
	}
	buffer := make([]byte, min(draft.Size(), maxFrame+1))
	for offset := int64(0); offset < draft.Size(); {
		size, err := draft.ReadAt(buffer, offset)
		if err != nil && err != io.EOF {
			return err
		}
		written, err := n.writeFrames(ondisk.WholeLines(buffer[:size], maxFrame))
		if err != nil {
			return err
		}
		offset += int64(written)
	}
	return nil
}
