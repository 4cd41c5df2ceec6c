package safefile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// An identity tells a file from others, whatever their names. The zero value is no file.
type identity struct {
	key  fileKey
	info fs.FileInfo // nil where the key alone tells files apart
}

func identify(info fs.FileInfo) identity {
	if keyIsIdentity {
		return identity{key: keyOf(info)}
	}
	os.SameFile(info, info) // Windows reads the identity only now, while the path is still right
	return identity{key: keyOf(info), info: info}
}

func (id identity) is(info fs.FileInfo) bool {
	return id.key == keyOf(info) && (keyIsIdentity || os.SameFile(id.info, info))
}

// A Set knows files by their identity. The zero value is empty.
type Set struct{ byKey map[fileKey][]identity }

// Add puts a file in the set.
func (s *Set) Add(info fs.FileInfo) {
	if s.byKey == nil {
		s.byKey = map[fileKey][]identity{}
	}
	id := identify(info)
	s.byKey[id.key] = append(s.byKey[id.key], id)
}

// Has reports whether the file is in the set.
func (s *Set) Has(info fs.FileInfo) bool {
	return slices.ContainsFunc(s.byKey[keyOf(info)], func(id identity) bool { return id.is(info) })
}

// ErrOwnOutput is the reason why a file is not replaced, even though that was allowed.
var ErrOwnOutput = errors.New("is the output of another input, and is not replaced")

// Outputs are the files that one run has put in place. It is safe for concurrent use.
type Outputs struct {
	mu    sync.Mutex
	byKey map[fileKey][]placement
}

// A placement is an output, and the source that it was made from.
type placement struct{ output, source identity }

// Protect reports that file is the output of another input than source. A regular file that is
// named twice may replace its own output, as that loses nothing.
func (o *Outputs) Protect(file, source fs.FileInfo) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.protect(file, source)
}

func (o *Outputs) protect(file, source fs.FileInfo) bool {
	// The latest comes first, as a new output may have the inode of one that was replaced.
	for _, placed := range slices.Backward(o.byKey[keyOf(file)]) {
		if placed.output.is(file) {
			return source == nil || !placed.source.is(source)
		}
	}
	return false
}

// replace renames a private file over anything that is not protected. source may be nil. The lock is
// held from the check to the rename, since two threads may have two names for one place.
func (o *Outputs) replace(private, path string, source fs.FileInfo) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if old, err := os.Lstat(path); err == nil && o.protect(old, source) {
		return ErrOwnOutput
	}
	if err := publish(private, path, true); err != nil {
		return err
	}
	info, err := os.Lstat(path)
	if err != nil {
		return err
	}
	placed := placement{output: identify(info)}
	if source != nil {
		placed.source = identify(source)
	}
	if o.byKey == nil {
		o.byKey = map[fileKey][]placement{}
	}
	o.byKey[placed.output.key] = append(o.byKey[placed.output.key], placed)
	return nil
}
