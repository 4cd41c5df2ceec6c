package safefile

import (
	"cmp"
	"slices"
	"sync"
)

// fewFiles are synced one by one, which does not wait for other programs' data.
const fewFiles = 8

// Commit puts finished files in place, and calls then for each with an error or nil. The
// waits for the disk are shared between them. A signal comes before the first file is in
// place or after the last call, so a source that is to go never stays beside its output.
func Commit(files []*File, then func(i int, err error)) {
	errs, covered := make([]error, len(files)), make([]bool, len(files))
	volumes := volumeSyncs{}
	for i, f := range files {
		if f.NeedsSync() && len(files) > fewFiles {
			covered[i], errs[i] = volumes.covers(f.file)
		}
	}
	overlap(len(files), func(i int) {
		if files[i].NeedsSync() && !covered[i] {
			errs[i] = files[i].file.Sync()
		}
	})
	committing.RLock()
	defer committing.RUnlock()
	var dirs []string
	for i, f := range files {
		if errs[i] == nil {
			errs[i] = f.place()
		}
		if errs[i] == nil && f.Durable {
			dirs = append(dirs, directoryOf(f.path))
		}
	}
	slices.Sort(dirs)
	dirs = slices.Compact(dirs)
	dirErrs := make([]error, len(dirs))
	overlap(len(dirs), func(i int) { dirErrs[i] = SyncDirectory(dirs[i]) })
	for i, f := range files {
		if at, found := slices.BinarySearch(dirs, directoryOf(f.path)); found && f.Durable {
			errs[i] = cmp.Or(errs[i], dirErrs[at])
		}
		errs[i] = renamed(cmp.Or(f.lookBack(), errs[i]), f.path)
	}
	overlap(len(files), func(i int) { then(i, errs[i]) })
}

// overlap calls do for 0 to n-1, several at a time. It is for calls that mostly
// wait for the disk.
func overlap(n int, do func(i int)) {
	const most = 16
	lanes := min(n, most, max(MaxOpen()/8, 1))
	lane := func(l int) {
		for i := l * n / lanes; i < (l+1)*n/lanes; i++ {
			do(i)
		}
	}
	var others sync.WaitGroup
	for l := 1; l < lanes; l++ {
		others.Go(func() { lane(l) })
	}
	if n > 0 {
		lane(0)
	}
	others.Wait()
}
