package store

import (
	"cmp"
	"io/fs"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// Stat describes e under a name. On a distant base, the size is read when it is
// first asked for.
func (t *Table) Stat(e names.Entry, name string) (fs.FileInfo, error) {
	if e.Compressed && t.base.Distant() {
		return t.describeAll(e.Dir, []names.Entry{e}, name)[0], nil
	}
	if e.Compressed && !t.describeOpen(e) {
		size, err := t.measureAndClose(t.base.File(e.Path, e.Info))
		if err != nil && !basefs.Refuses(err) { // a file that may not be read still has a mode and a time
			return nil, err
		}
		e.Info.Bytes = size
	}
	return e.Info.Named(name), nil
}

// List describes the entries of dir, which are sorted. Each size is read when it
// is first asked for.
func (t *Table) List(dir string, entries []names.Entry) []fs.FileInfo {
	for i := range entries {
		entries[i].Path = t.base.ListedPath(entries[i].Path)
	}
	return t.describeAll(dir, entries, "")
}

func (t *Table) describeAll(dir string, entries []names.Entry, name string) []fs.FileInfo {
	all, infos := &listing{table: t}, make([]fs.FileInfo, len(entries))
	for i, e := range entries {
		if !e.Compressed || t.describeOpen(e) {
			infos[i] = e.Info.Named(cmp.Or(name, e.Name))
			continue
		}
		l := &listed{Info: e.Info, name: e.Name, file: t.base.File(e.Path, e.Info), from: all}
		l.BaseName = cmp.Or(name, e.Name)
		all.entries, infos[i] = append(all.entries, l), l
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
		if n.writers == 0 || n.err != nil || n.behind || !n.dirty && e.Info.Bytes != n.file.Size() {
			return false
		}
		if same, _ := e.Info.Same(n.file.Info()); !same {
			if there, _ := n.file.IsAt(e.Path); !there {
				return false
			}
		}
		n.describe(e.Info)
		return true
	})
}

func (n *node) describe(info *basefs.Info) {
	info.Bytes = n.size
	if n.dirty {
		info.Modified = n.modified
		n.promised.Store(true)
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

type listed struct {
	*basefs.Info
	name    string // in the directory
	file    *basefs.File
	from    *listing // which lives as long as any of its entries
	measure sync.Once
}

// Size is 0 for a file that cannot be read, as there is no way to report that.
func (l *listed) Size() int64 {
	l.measure.Do(func() {
		file := l.file
		l.Bytes, l.file = 0, nil
		l.Bytes, _ = l.from.table.measureAndClose(file)
	})
	return l.Bytes
}

// A listingTable knows the listings that callers still hold.
type listingTable struct {
	mu    sync.Mutex
	byDir map[basefs.Key][]weak.Pointer[listing]
}

func (t *listingTable) add(dir basefs.Key, l *listing) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byDir == nil {
		t.byDir = map[basefs.Key][]weak.Pointer[listing]{}
	}
	t.byDir[dir] = append(t.byDir[dir], weak.Make(l))
	runtime.AddCleanup(l, t.prune, dir)
}

func (t *listingTable) prune(dir basefs.Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byDir[dir] = slices.DeleteFunc(t.byDir[dir], func(p weak.Pointer[listing]) bool { return p.Value() == nil })
	if len(t.byDir[dir]) == 0 {
		delete(t.byDir, dir)
	}
}

// affected returns the listings that may have e, or something under it.
func (t *listingTable) affected(base *basefs.FS, e names.Entry) (found []weak.Pointer[listing]) {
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
		} else if i, ok := slices.BinarySearchFunc(l.entries, e.Name, func(l *listed, name string) int { return cmp.Compare(l.name, name) }); ok {
			l.entries[i].Size()
		}
	}
}
