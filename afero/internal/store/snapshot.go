package store

import (
	"cmp"
	"errors"
	"io"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// A snapshot is the contents of the stored file, as last seen.
type snapshot struct {
	size int64
	view *codec.ReaderAt // nil until it is needed, and for a file without bytes
	// behind says that the file has changed, or has not been looked at. Until catchUp,
	// the size and the view describe only its earlier bytes.
	behind bool
	whole  *measured // the last view that had no fault, or nil
}

// damage is the fault that the contents end in, or nil.
func (s snapshot) damage() error {
	if s.view == nil {
		return nil
	}
	return s.view.Err()
}

// isInStep reports that the contents are the stored file's, which other processes may change.
func (n *node) isInStep() bool { return n.err == nil && n.editor == nil && !n.file.IsDeleted() }

// mayHaveChanged reports that the stored file may hold more than the contents.
func (n *node) mayHaveChanged() bool {
	return n.isInStep() && (n.stored.behind || n.file.GrowsInView())
}

// notice finds out whether other processes have changed the file, unless there are changes to lose.
func (n *node) notice() error {
	if !n.isInStep() {
		return n.err
	}
	before := n.file.Info().Modified
	changed, err := n.file.Refresh(n.writers > 0) // readers go on with the file that they have opened
	mayBeMended := n.stored.damage() != nil && !before.Equal(n.file.Info().Modified)
	n.stored.behind = n.stored.behind || changed || mayBeMended
	return err
}

// catchUp takes in what notice finds, and what has been appended.
func (n *node) catchUp() error {
	if err := n.notice(); err != nil || !n.stored.behind {
		return err
	}
	return n.adopt()
}

// adopt takes a new snapshot.
func (n *node) adopt() error {
	view, err := openAny(n.file, n.stored.whole, n.table.options)
	if err := cmp.Or(err, headerFault(view)); err != nil {
		return err
	}
	now := snapshot{view: view, whole: n.stored.whole}
	if view != nil {
		now.size = view.Size()
	}
	if view != nil && view.Err() == nil {
		if now.whole, err = measure(n.file, now.size, view); err != nil {
			return err
		}
	}
	n.stored = now
	n.placeAppenders()
	return nil
}

func isFault(err error) bool {
	return errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, codec.ErrCorrupt) || errors.Is(err, codec.ErrHeader)
}

// openAny opens a stored file, or of a damaged one the intact start. It returns nil for
// an empty file, such as logrotate leaves. earlier, unless it is nil, saves time.
func openAny(file *basefs.File, earlier *measured, options []codec.Option) (view *codec.ReaderAt, err error) {
	err = tryWhileGrowing(file, func() (err error) {
		switch {
		case file.Size() == 0:
			view, err = nil, file.ConfirmEmpty()
		case earlier.isStartOf(file):
			view, err = earlier.view.Extend(file.Size())
		default:
			view, err = codec.NewReaderAt(file, file.Size(), options...)
		}
		return err
	})
	if isFault(err) {
		return codec.Salvage(file, file.Size(), options...)
	}
	return view, err
}

// tryWhileGrowing repeats open for as long as its fault may be that another process is
// in the middle of a write, or has changed the file since it was looked up.
func tryWhileGrowing(file *basefs.File, open func() error) error {
	const maxTries = 8
	for tries := 1; ; tries++ {
		fault := open()
		if !isFault(fault) && !errors.Is(fault, basefs.ErrWrongSize) || tries == maxTries {
			return fault
		}
		if changed, err := file.AwaitWrite(); !changed {
			return cmp.Or(err, fault)
		}
	}
}

// checkHeader refuses a file that is not hzip data, whatever its size, with one read.
func checkHeader(file *basefs.File) error {
	const enough = 16
	_, err := codec.NewReaderAt(file, min(file.Size(), enough))
	if errors.Is(err, codec.ErrHeader) { // unless it is all zeros, as a crash may leave it
		if hasIntactItem(file) {
			return nil
		}
		view, err := openAny(file, nil, nil)
		return cmp.Or(err, headerFault(view))
	}
	if isFault(err) {
		return nil
	}
	return err
}

// hasIntactItem tells a file with a damaged header from a foreign one, by its first and its last bytes.
func hasIntactItem(file *basefs.File) bool {
	const enough = 4 << 10
	for _, start := range []int64{0, max(file.Size()-enough, 0)} {
		err := codec.Recover(io.Discard, io.NewSectionReader(file, start, enough), func(codec.Gap) {}, codec.WithMaxSize(0))
		if err == nil || errors.Is(err, codec.ErrTooLarge) {
			return true
		}
	}
	return false
}

func headerFault(view *codec.ReaderAt) error {
	if view != nil && view.Size() == 0 && errors.Is(view.Err(), codec.ErrHeader) {
		return view.Err()
	}
	return nil
}
