package hzipfs

import (
	"cmp"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/afero/internal/store"
)

// A listing is one reading of a directory.
type listing struct {
	base    afero.Fs
	dir     string
	entries []*listed // by name
}

// A listed is an entry of a listing. If it is compressed, it reads its size when
// first asked.
type listed struct {
	*basefs.Info
	meaning names.Meaning
	stored  string
	from    *listing // nil if the size is known
	measure sync.Once
}

func (l *listed) Name() string { return l.meaning.Name }

// Size is 0 for a file that cannot be read, as there is no way to report that.
func (l *listed) Size() int64 {
	if l.from != nil {
		l.measure.Do(func() { l.Bytes, _ = store.PlainSize(l.from.base, filepath.Join(l.from.dir, l.stored)) })
	}
	return l.Bytes
}

func (l *listed) info() fs.FileInfo {
	if l.from == nil {
		return l.Named(l.Name())
	}
	return l
}

func (f *Fs) list(dir afero.File, path string) ([]*listed, error) {
	f.tree.RLock()
	defer f.tree.RUnlock()
	infos, err := dir.Readdir(-1)
	if err != nil {
		return nil, err
	}
	all, dirKey := &listing{base: f.base, dir: path}, f.keyOf(path)
	for _, info := range infos {
		l := &listed{Info: basefs.Snapshot(info), stored: info.Name()}
		if l.meaning = names.Read(l.stored, l.Bits); l.Name() == "" {
			continue
		}
		if n := f.nodes.get(key(filepath.Join(string(dirKey), l.stored))); l.meaning.Compressed && (n == nil || !n.Describe(l.Info)) {
			l.from = all
		}
		all.entries = append(all.entries, l)
	}
	slices.SortFunc(all.entries, func(a, b *listed) int {
		return cmp.Or(cmp.Compare(a.Name(), b.Name()), names.Rank(b.meaning, b.Bits)-names.Rank(a.meaning, a.Bits),
			len(a.stored)-len(b.stored))
	})
	all.entries = slices.CompactFunc(all.entries, func(a, b *listed) bool { return a.Name() == b.Name() })
	f.listings.add(dirKey, all)
	return all.entries, nil
}

// A listingTable knows the listings that callers still hold. A file's size is
// read for them before it changes or loses its name, since a FileInfo must go on
// describing what was listed.
type listingTable struct {
	mu    sync.Mutex
	byDir map[key][]weak.Pointer[listing]
}

func (t *listingTable) add(dir key, l *listing) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byDir == nil {
		t.byDir = map[key][]weak.Pointer[listing]{}
	}
	t.byDir[dir] = append(t.byDir[dir], weak.Make(l))
	runtime.AddCleanup(l, t.prune, dir)
}

func (t *listingTable) prune(dir key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byDir[dir] = slices.DeleteFunc(t.byDir[dir], func(p weak.Pointer[listing]) bool { return p.Value() == nil })
	if len(t.byDir[dir]) == 0 {
		delete(t.byDir, dir)
	}
}

// settleListings reads the sizes at or under e.
func (f *Fs) settleListings(e entry) {
	t, parent, top := &f.listings, f.keyOf(e.dir), f.keyOf(e.path)
	t.mu.Lock()
	affected := slices.Clone(t.byDir[parent])
	if e.isDir() {
		affected = nil
		for dir, listings := range t.byDir {
			if _, ok := dir.within(top); ok {
				affected = append(affected, listings...)
			}
		}
	}
	t.mu.Unlock()
	for _, p := range affected {
		if l := p.Value(); l != nil {
			l.settle(e)
		}
	}
}

func (l *listing) settle(e entry) {
	if e.isDir() {
		for _, entry := range l.entries {
			entry.Size()
		}
	} else if i, ok := slices.BinarySearchFunc(l.entries, e.name, func(l *listed, name string) int {
		return cmp.Compare(l.Name(), name)
	}); ok {
		l.entries[i].Size()
	}
}
