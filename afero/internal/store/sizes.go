package store

import (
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
		file := basefs.NewFile(t.base, e.Path, e.Info)
		defer file.Close() //nolint:errcheck // it was only read
		size, err := t.plainSize(file)
		if err != nil && !backend.Refuses(err) { // a file that may not be read still has a mode and a time
			return nil, err
		}
		e.Info.Bytes = size
	}
	return e.Info.Named(name), nil
}

// List describes the entries of dir. Each size is read when it is first asked for.
func (t *Table) List(dir string, entries []names.Entry) []fs.FileInfo {
	all := listing{}
	infos := make([]fs.FileInfo, len(entries))
	for i, e := range entries {
		e.Path = t.base.ListedPath(e.Path)
		if !e.Compressed || t.describeOpen(e) {
			infos[i] = e.Info.Named(e.Name)
			continue
		}
		e.Info.BaseName = e.Name
		all[e.Name] = &listed{Info: e.Info, from: &all, size: t.putOff(basefs.NewFile(t.base, e.Path, e.Info))}
		infos[i] = all[e.Name]
	}
	key := t.base.Key(dir)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.listings[key] = append(t.listings[key], weak.Make(&all))
	runtime.AddCleanup(&all, t.dropFreedListings, key)
	return infos
}

// describeOpen corrects e.Info if the file has a writer, whose changes the base may lack.
func (t *Table) describeOpen(e names.Entry) bool {
	n := t.lookup(e)
	if n == nil {
		return false
	}
	n.mu.RLock()
	defer n.mu.RUnlock()
	if n.writers == 0 || n.err != nil || n.stored.behind || n.editor == nil && e.Info.Bytes != n.file.Size() {
		return false
	}
	there := e.Info.IsSameFile(n.file.Info())
	if !there {
		there, _ = n.file.IsAt(e.Path) // after an error, the stored file is measured
	}
	if there {
		n.describe(e.Info)
	}
	return there
}

func (n *node) describe(info *backend.Info) {
	info.Bytes = n.size()
	if n.editor != nil {
		info.Modified = n.editor.modified
		n.editor.promised.Store(true)
	}
}

// A listing is the compressed files of one directory whose sizes were put off, by name.
type listing map[string]*listed

// A listed is a FileInfo that reads its plain size when that is first asked for.
type listed struct {
	*backend.Info          // of the stored file
	from          *listing // which lives as long as any of its entries
	size          func() int64
}

func (l *listed) Size() int64 { return l.size() }

// putOff returns a FileInfo's Size. That has no way to report a failure, so it tries twice, and then gives 0.
func (t *Table) putOff(file *basefs.File) func() int64 {
	return sync.OnceValue(func() int64 {
		defer file.Close() //nolint:errcheck // it was only read
		size, err := t.plainSize(file)
		if err != nil {
			size, _ = t.plainSize(file)
		}
		return size
	})
}

// dropFreedListings is called when the garbage collector has freed a listing of dir.
func (t *Table) dropFreedListings(dir backend.Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.listings[dir] = slices.DeleteFunc(t.listings[dir], func(p weak.Pointer[listing]) bool { return p.Value() == nil })
	if len(t.listings[dir]) == 0 {
		delete(t.listings, dir)
	}
}

// listingsOf returns the listings that may have e, or something under it.
func (t *Table) listingsOf(e names.Entry) (found []weak.Pointer[listing]) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.listings) == 0 {
		return nil
	} else if !e.IsDir() {
		return slices.Clone(t.listings[t.base.Key(e.Dir)])
	}
	top := t.base.Key(e.Path)
	for dir, listings := range t.listings {
		if _, ok := t.base.Within(dir, top); ok {
			found = append(found, listings...)
		}
	}
	return found
}

// Settle reads the sizes at or under e that were put off. It is called before e
// changes or loses its name, since a FileInfo must go on describing what was found.
func (t *Table) Settle(e names.Entry) {
	for _, p := range t.listingsOf(e) {
		if l := p.Value(); l != nil && e.IsDir() {
			for _, entry := range *l {
				entry.Size()
			}
		} else if l != nil && (*l)[e.Name] != nil {
			(*l)[e.Name].Size()
		}
	}
}
