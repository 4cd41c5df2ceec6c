package store

import (
	"cmp"
	"io/fs"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// Stat describes e under a name.
func (t *Table) Stat(e names.Entry, name string) (fs.FileInfo, error) {
	if e.Compressed && !t.describeOpen(e) {
		size, err := t.measureAndClose(basefs.NewFile(t.base, e.Path, e.Info))
		if err != nil && !backend.Refuses(err) { // a file that may not be read still has a mode and a time
			return nil, err
		}
		e.Info.Bytes = size
	}
	return e.Info.Named(name), nil
}

// List describes the entries of dir, which are sorted. Each size is read when it
// is first asked for.
func (t *Table) List(dir string, entries []names.Entry) []fs.FileInfo {
	all := &listing{table: t}
	infos := make([]fs.FileInfo, len(entries))
	for i, e := range entries {
		e.Path = t.base.ListedPath(e.Path)
		if !e.Compressed || t.describeOpen(e) {
			infos[i] = e.Info.Named(e.Name)
			continue
		}
		l := &listed{Info: e.Info, file: basefs.NewFile(t.base, e.Path, e.Info), from: all}
		l.BaseName = e.Name
		all.entries = append(all.entries, l)
		infos[i] = l
	}
	if len(all.entries) > 0 {
		t.listings.add(t.base.Key(dir), all)
	}
	return infos
}

// describeOpen corrects e.Info if the file has a writer, whose changes the base may lack.
func (t *Table) describeOpen(e names.Entry) bool {
	n := t.lookup(e)
	return n != nil && n.shared(func() bool {
		if n.writers == 0 || n.err != nil || n.stored.behind || n.editor == nil && e.Info.Bytes != n.file.Size() {
			return false
		}
		if !e.Info.IsSameFile(n.file.Info()) {
			if there, _ := n.file.IsAt(e.Path); !there {
				return false
			}
		}
		n.describe(e.Info)
		return true
	})
}

func (n *node) describe(info *backend.Info) {
	info.Bytes = n.size()
	if n.editor != nil {
		info.Modified = n.editor.modified
		n.editor.promised.Store(true)
	}
}

func (t *Table) measureAndClose(file *basefs.File) (int64, error) {
	defer file.Close() //nolint:errcheck // it was only read
	return t.plainSize(file)
}

// A listing is the compressed files of one directory whose sizes were put off.
type listing struct {
	table   *Table
	entries []*listed
}

// A listed is a FileInfo that reads its plain size when that is first asked for.
type listed struct {
	*backend.Info              // of the stored file
	file          *basefs.File // is never opened itself
	from          *listing     // which lives as long as any of its entries

	measure sync.Once
	plain   int64
}

// Size has no way to report a failure. So it tries twice, and then gives 0.
func (l *listed) Size() int64 {
	l.measure.Do(func() {
		var err error
		for range 2 {
			if l.plain, err = l.from.table.measureAndClose(l.file.Unopened()); err == nil {
				return
			}
		}
	})
	return l.plain
}

// A listingTable knows the listings that callers still hold.
type listingTable struct {
	mu    sync.Mutex
	byDir map[backend.Key][]weak.Pointer[listing]
}

func (t *listingTable) add(dir backend.Key, l *listing) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byDir == nil {
		t.byDir = map[backend.Key][]weak.Pointer[listing]{}
	}
	t.byDir[dir] = append(t.byDir[dir], weak.Make(l))
	runtime.AddCleanup(l, t.prune, dir)
}

func (t *listingTable) prune(dir backend.Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byDir[dir] = slices.DeleteFunc(t.byDir[dir], func(p weak.Pointer[listing]) bool { return p.Value() == nil })
	if len(t.byDir[dir]) == 0 {
		delete(t.byDir, dir)
	}
}

// affected returns the listings that may have e, or something under it.
func (t *listingTable) affected(base *backend.Base, e names.Entry) (found []weak.Pointer[listing]) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.byDir) == 0 {
		return nil
	}
	if !e.IsDir() {
		return slices.Clone(t.byDir[base.Key(e.Dir)])
	}
	top := base.Key(e.Path)
	for dir, listings := range t.byDir {
		if _, ok := base.Within(dir, top); ok {
			found = append(found, listings...)
		}
	}
	return found
}

// Settle reads the sizes at or under e that were put off. It is called before e
// changes or loses its name, since a FileInfo must go on describing what was found.
func (t *Table) Settle(e names.Entry) {
	for _, p := range t.listings.affected(t.base, e) {
		l := p.Value()
		if l == nil {
			continue
		}
		if e.IsDir() {
			for _, entry := range l.entries {
				entry.Size()
			}
		} else if i, ok := slices.BinarySearchFunc(l.entries, e.Name, func(l *listed, name string) int { return cmp.Compare(l.BaseName, name) }); ok {
			l.entries[i].Size()
		}
	}
}
