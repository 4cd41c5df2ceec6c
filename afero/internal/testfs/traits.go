package testfs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"testing"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"

	"github.com/hzip/hzip/afero/internal/backend"
)

// A trial finds out how a base, without hzip, treats a file that holds "data".
type trial struct {
	*testing.T
	base afero.Fs
	path string
}

// trials tell for each trait whether a base has it.
var trials = map[backend.Traits]func(trial) bool{
	backend.OnDisk:              trial.isOnDisk,
	backend.InProcess:           trial.isInMemory,
	backend.Distant:             func(t trial) bool { return !t.isOnDisk() && !t.isInMemory() },
	backend.TrueFiles:           func(t trial) bool { return t.showsMode() && t.showsAppends() },
	backend.HasLinks:            trial.listsLinks,
	backend.ReadsAt:             trial.readsAt,
	backend.RenameKeepsSettings: func(t trial) bool { return t.base.Chmod(t.path, 0o600) != nil || t.showsMode() },
	backend.WholeObjects:        func(t trial) bool { return !t.showsAppends() },
	backend.Uploads:             trial.keepsOldContents,
	backend.StatsPrefixes:       func(t trial) bool { return t.finds(t.path[:len(t.path)-1]) },
	backend.StatsFolders:        func(t trial) bool { return !t.finds(t.path[:len(t.path)-1] + "/") },
	backend.ReadsBack:           trial.readsBack,
	backend.AppendsInPlace:      trial.showsAppends,
	backend.WritesAtOnce:        trial.showsAppends,
	backend.StaysOpen:           func(t trial) bool { return t.showsAppends() && t.base.Rename(t.path, t.path+"2") == nil },
	backend.Uncached:            trial.isUncached,
}

// onlySpareRequests are the traits that a back end may have without saying so.
const onlySpareRequests = backend.StatsPrefixes | backend.StatsFolders

// FindTraits tries every trait on a base. dir must exist.
func FindTraits(t *testing.T, base afero.Fs, dir string) (found backend.Traits) {
	t.Helper()
	for trait := backend.Traits(1); trait <= backend.AllTraits; trait <<= 1 {
		if trials[trait] == nil {
			t.Fatalf("trait %#x has no trial", trait)
		}
		if trials[trait](newTrial(t, base, fmt.Sprintf("%s/%04x-file", dir, trait))) {
			found |= trait
		}
	}
	return found
}

// CheckTraits checks that a bare base has the traits that its back end says, and that its wrapper mends its faults. dir must exist.
func CheckTraits(t *testing.T, base afero.Fs, dir string) {
	t.Helper()
	examined := backend.Examine(base)
	mended := newTrial(t, base, dir+"/mended-file")
	handle, err := examined.Open(dir+"/new-file", nil, backend.Opening{Flag: os.O_WRONLY, Perm: 0o644})
	mended.must(err)
	mended.must(handle.Close())
	claimed, found := examined.Traits()|handle.Traits, FindTraits(t, base, dir)
	if wrong := claimed &^ found; wrong != 0 {
		t.Errorf("traits %#x are claimed, but do not hold", wrong)
	}
	if missing := found &^ claimed &^ onlySpareRequests; missing != 0 {
		t.Errorf("traits %#x hold, but are not claimed", missing)
	}
	mended.checkMended(examined)
}

// checkMended makes the calls that some library gets wrong.
func (t trial) checkMended(mended *backend.Base) {
	if _, err := mended.Stat(t.path[:len(t.path)-1]); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the start of a name gives %v", err)
	}
	writing := backend.Opening{Flag: os.O_WRONLY, Perm: 0o644}
	created, err := mended.Open(t.path+"2", nil, writing)
	t.must(err)
	t.must(created.Close())
	t.put(t.path+"2", "renamed")
	t.must(mended.Rename(t.path+"2", t.path, true), t.base.Mkdir(t.path+"3", 0o755), mended.Remove(t.path+"3", true))
	if t.contents() != "renamed" || t.finds(t.path+"3") {
		t.Errorf("the file holds %q after a rename, or the folder is still there", t.contents())
	}
	if !mended.Traits().Can(backend.TrueFiles) {
		return
	}
	if _, err := mended.Open(t.path, nil, writing); !errors.Is(err, fs.ErrExist) {
		t.Errorf("a name that is taken gives %v", err)
	}
	found, err := mended.Stat(t.path)
	t.must(err)
	appender, appendErr := mended.Open(t.path, found, backend.Opening{Flag: os.O_WRONLY | os.O_APPEND, Perm: 0o644})
	editor, err := mended.Open(t.path, found, writing)
	t.must(appendErr, err)
	_, editErr := editor.WriteAt([]byte("D more"), 6)
	_, err = appender.Write([]byte("!"))
	t.must(editErr, err, appender.Close(), editor.Close())
	if t.contents() != "renameD more!" {
		t.Errorf("the file holds %q after WriteAt and an append", t.contents())
	}
}

func newTrial(t *testing.T, base afero.Fs, path string) trial {
	trial := trial{t, base, path}
	trial.put(path, "data")
	return trial
}

func (t trial) must(errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func (t trial) put(path, contents string) {
	file, err := t.base.Create(path)
	t.must(err)
	_, err = file.WriteString(contents)
	t.must(err, file.Close())
}

// open returns nil if the base refuses.
func (t trial) open(flag int) afero.File {
	file, err := t.base.OpenFile(t.path, flag, 0o644)
	if err != nil {
		return nil
	}
	t.Cleanup(func() { _ = file.Close() }) // the test is over
	return file
}

func (t trial) reader() afero.File {
	file, err := t.base.Open(t.path)
	t.must(err)
	t.Cleanup(func() { _ = file.Close() }) // the test is over
	return file
}

func (t trial) finds(path string) bool {
	_, err := t.base.Stat(path)
	return err == nil
}

func (t trial) contents() string {
	data, err := afero.ReadFile(t.base, t.path)
	t.must(err)
	return string(data)
}

func (t trial) isOnDisk() bool {
	_, ok := t.reader().(*os.File)
	return ok
}

func (t trial) isInMemory() bool {
	_, ok := t.reader().(*mem.File)
	return ok
}

func (t trial) isUncached() bool {
	_, isUnion := t.open(os.O_WRONLY).(*afero.UnionFile)
	return !isUnion
}

// showsMode reports that a mode which is set can be seen, also after a rename.
func (t trial) showsMode() bool {
	if t.base.Chmod(t.path, 0o444) != nil {
		return false
	}
	t.must(t.base.Rename(t.path, t.path+"2"))
	info, err := t.base.Stat(t.path + "2")
	t.must(err)
	mode := info.Mode().Perm() // MemMapFs's FileInfo follows the next change
	t.must(t.base.Rename(t.path+"2", t.path), t.base.Chmod(t.path, 0o644))
	return mode == 0o444
}

// writeAtEnd reports whether the handle could do so.
func writeAtEnd(file afero.File) bool {
	if file == nil {
		return false
	}
	_, seekErr := file.Seek(0, io.SeekEnd)
	_, err := file.WriteString(" more")
	return seekErr == nil && err == nil
}

// showsAppends reports that an open handle reads what another has appended, before that one is closed.
func (t trial) showsAppends() bool {
	reader := t.reader()
	_, err := io.ReadAll(reader)
	t.must(err)
	if !writeAtEnd(t.open(os.O_WRONLY | os.O_APPEND)) {
		return false
	}
	info, err := t.base.Stat(t.path)
	t.must(err)
	if info.Size() == int64(len("data")) { // gcsfs would end the upload for a read
		return false
	}
	data, err := io.ReadAll(reader)
	return err == nil && string(data) == " more"
}

// readsBack reports that a handle reads its own write, which the base holds already.
func (t trial) readsBack() bool {
	file, got := t.open(os.O_RDWR), make([]byte, len("data more"))
	if !writeAtEnd(file) {
		return false
	}
	info, statErr := t.base.Stat(t.path)
	_, err := file.ReadAt(got, 0)
	return statErr == nil && info.Size() == int64(len(got)) && err == nil && string(got) == "data more"
}

// listsLinks makes a link on this machine's disk, so a server must be a local one.
func (t trial) listsLinks() bool {
	if runtime.GOOS == "windows" { // where links need a privilege
		return t.isOnDisk()
	}
	if os.Symlink("target", t.path+"-link") != nil {
		return false
	}
	infos, err := afero.ReadDir(t.base, path.Dir(t.path))
	return err == nil && slices.ContainsFunc(infos, func(info fs.FileInfo) bool { return info.Mode()&fs.ModeSymlink != 0 })
}

func (t trial) readsAt() bool {
	reader, got := t.reader(), make([]byte, 1)
	if n, err := reader.ReadAt(got, 100); n > 0 || err == nil {
		return false
	}
	if n, _ := reader.ReadAt(got, 2); n != 1 || got[0] != 't' {
		return false
	}
	offset, err := reader.Seek(0, io.SeekCurrent)
	return err == nil && offset == 0
}

func (t trial) keepsOldContents() bool {
	return t.open(os.O_WRONLY|os.O_TRUNC) != nil && t.contents() == "data"
}
