package safefile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/hzip/hzip/codec"
)

// The rule for a file that supersedes its source: no byte is lost without an error.
//
//  1. The file has got the source's owner, permissions, extended attributes and times.
//  2. The source was read to its end, is unchanged, is still what the path leads to, and has no writer.
//     From this check on, a lease makes each new writer wait.
//  3. The two files swap their names, so that the source is still at hand.
//  4. If a writer has reached the source after all, the names are swapped back.
//  5. If writers have reached both files, the frames that were appended to the one without the name are
//     appended to the other. Where that cannot be done, the file is kept, and the error names it.

// ErrOpenForWriting is why a source is not superseded: what is written next would be lost.
var ErrOpenForWriting = errors.New("not replaced: another program has it open for writing")

// A takeover is the state of a File that has taken its source's name.
type takeover struct {
	// WritersUnknown says that nothing could tell whether the source had a writer.
	WritersUnknown bool

	successor *Source // the file itself, open for reading
	isPending bool    // the source has lost its name, and may still get a writer
	isSwapped bool    // the source has the file's private name
	// sourceEnd and successorEnd are the last bytes that each had, which hold its checksums.
	sourceEnd, successorEnd []byte
}

// writers is whether a file is open for writing.
type writers int

const (
	noWriter writers = iota
	someWriter
	writersUnknown
)

// HasWriter reports that a file, which is open for reading only, is known to be open for writing elsewhere.
func HasWriter(f *os.File) bool {
	defer admitWriters(f)
	return holdOffWriters(f) == someWriter
}

// notReplaced does not wrap err, or Commit would report its cause alone.
func notReplaced(err error) error {
	if err == nil {
		return nil
	}
	return errors.New("not replaced: " + err.Error())
}

// supersede is steps 2 to 4 of the rule. lookBack must follow.
func (f *File) supersede() (err error) {
	source, private := f.Source, f.file.Name()
	found := holdOffWriters(source.file) // first, so that a writer that closes the file now is seen to have changed it
	if found == someWriter {
		return ErrOpenForWriting
	}
	if err := source.checkUnchanged(); err != nil {
		return notReplaced(err)
	}
	if !replacesOpenFiles { // so the rename fails if there is a writer
		return cmp.Or(source.file.Close(), publish(private, f.path, true))
	}
	if f.successor, err = openSource(private); err != nil {
		return err
	}
	f.sourceEnd, f.successorEnd = source.lastBytes(), f.successor.lastBytes()
	err = swapNames(private, f.path)
	f.isSwapped = err == nil
	if err != nil && !errors.Is(err, fs.ErrNotExist) { // not every file system can swap
		err = publish(private, f.path, true)
	}
	if err != nil {
		return err
	}
	f.isPending = true
	f.WritersUnknown = found == writersUnknown
	return f.lookBack()
}

func openSource(path string) (*Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Source{file: file, info: info}, nil
}

// lookBack is steps 4 and 5. It is called right after the swap, and again once that is on disk,
// since a writer that has looked the name up just before it takes a moment to show.
func (f *File) lookBack() error {
	private := f.file.Name()
	if !f.isPending {
		return nil
	}
	isSourceDisplaced := !f.isSwapped || f.Source.isAt(private) // else logrotate has just put a new log in its place
	if isSourceDisplaced && f.Source.isUntouched() {
		return nil
	}
	f.isPending = false
	isUndone := f.isSwapped && f.successor.isAt(f.path) && f.successor.isUntouched() && swapNames(private, f.path) == nil
	admitWriters(f.Source.file)
	admitWriters(f.successor.file)
	switch {
	case isUndone:
		syncErr := SyncDirectory(directoryOf(f.path))
		return cmp.Or(f.keepUnless(f.successor.passOnAppends(f.successorEnd, f.path)), syncErr, notReplaced(errChanged))
	case isSourceDisplaced:
		return f.keepUnless(f.Source.passOnAppends(f.sourceEnd, f.path))
	}
	return f.keepUnless(false)
}

// keepUnless keeps the file that has the private name, unless all its data is under the path too.
func (f *File) keepUnless(isPassedOn bool) error {
	const cause = "another program wrote to it just as it was replaced"
	if isPassedOn {
		return nil
	}
	if !f.isSwapped {
		return errors.New(cause + ", and that data is lost")
	}
	private.Delete(f.file.Name())
	return errors.New(cause + ", and that data is in " + filepath.Base(f.file.Name()))
}

func (s *Source) isAt(path string) bool {
	named, err := os.Lstat(path)
	return err == nil && os.SameFile(named, s.info)
}

// isUntouched reports that the file has no writer, and has had none.
func (s *Source) isUntouched() bool {
	if holdOffWriters(s.file) == someWriter {
		return false
	}
	now, err := s.file.Stat()
	return err == nil && now.Size() == s.info.Size() && now.ModTime().Equal(s.info.ModTime())
}

// lastBytes reads up to the size that the file has had at first.
func (s *Source) lastBytes() []byte {
	const enough = 64
	last := make([]byte, min(s.info.Size(), enough))
	n, _ := s.file.ReadAt(last, s.info.Size()-int64(len(last))) // fewer bytes count as a change
	return last[:n]
}

const (
	// lateWriterPatience is how long a writer of a file without a name may take to close it.
	lateWriterPatience = 2 * time.Second
	// maxPassedOn bounds the memory for what it has appended, which goes out in one write.
	maxPassedOn = 64 << 20
)

// passOnAppends waits for the file's writers, and appends their frames to the file at path. It reports false
// if they stay, or have done anything else. end is what lastBytes has returned before they came.
func (s *Source) passOnAppends(end []byte, path string) bool {
	for deadline := time.Now().Add(lateWriterPatience); HasWriter(s.file); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	if s.isUntouched() {
		return true
	}
	added, err := io.ReadAll(io.NewSectionReader(s.file, s.info.Size(), maxPassedOn))
	if err != nil || len(added) == maxPassedOn || !bytes.Equal(s.lastBytes(), end) {
		return false
	}
	if _, err := codec.NewReaderAt(bytes.NewReader(added), int64(len(added))); err != nil { // they are valid only where they are
		return false
	}
	current, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return false
	}
	_, err = current.Write(added)
	return cmp.Or(err, current.Sync(), current.Close()) == nil
}
