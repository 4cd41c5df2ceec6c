package safefile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// A Set knows files by their identity, whatever their names. The zero value is empty.
type Set struct {
	// byKey has no infos where the key alone tells files apart.
	byKey map[fileKey][]fs.FileInfo
}

// Add puts a file in the set.
func (s *Set) Add(info fs.FileInfo) {
	if s.byKey == nil {
		s.byKey = map[fileKey][]fs.FileInfo{}
	}
	key := keyOf(info)
	if keyIsIdentity {
		s.byKey[key] = nil
		return
	}
	os.SameFile(info, info) // Windows reads the identity only now, while the path is still right
	s.byKey[key] = append(s.byKey[key], info)
}

// Has reports whether the file is in the set.
func (s *Set) Has(info fs.FileInfo) bool {
	alike, found := s.byKey[keyOf(info)]
	return found && keyIsIdentity || slices.ContainsFunc(alike, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

// ErrOwnOutput is the reason why a file is not replaced, even though that was allowed.
var ErrOwnOutput = errors.New("is the output of another input, and is not replaced")

// Outputs are the files that one run has put in place. It is safe for concurrent use.
type Outputs struct {
	mu     sync.Mutex
	placed Set
}

// Has reports whether the file is one of them.
func (o *Outputs) Has(info fs.FileInfo) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.placed.Has(info)
}

// replace renames a private file over anything but one of the outputs. The lock is held from
// the check to the rename, since two threads may have two names for one place.
func (o *Outputs) replace(private, path string) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if old, err := os.Lstat(path); err == nil && o.placed.Has(old) {
		return ErrOwnOutput
	}
	if err := publish(private, path, true); err != nil {
		return err
	}
	info, err := os.Lstat(path)
	if err == nil {
		o.placed.Add(info)
	}
	return err
}
