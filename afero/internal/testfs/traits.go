package testfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"testing"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
)

// A trial finds out how a base treats a file that holds "data".
type trial struct {
	*testing.T
	base afero.Fs
	path string
}

// strengths may be claimed only if they show, and faults must be claimed if they do.
var (
	strengths = map[backend.Traits]func(trial) bool{
		backend.ShowsOwners:   trial.showsAppends,
		backend.ReadsAt:       trial.readsAt,
		backend.StatsPrefixes: func(t trial) bool { return t.finds(t.path[:len(t.path)-1]) },
		backend.StatsFolders:  func(t trial) bool { return !t.finds(t.path[:len(t.path)-1] + "/") },
	}
	faults = map[backend.Traits]func(trial) bool{
		backend.UploadsOnly:                     func(t trial) bool { return t.tryOpen(t.path, os.O_WRONLY|os.O_APPEND) != nil },
		backend.CreatesOnly:                     func(t trial) bool { return t.tryOpen(t.path+"2", os.O_WRONLY|os.O_CREATE) != nil },
		backend.IgnoresAppend | backend.Objects: trial.ignoresAppend,
		backend.LosesWriteAt | backend.Objects:  trial.losesWriteAt,
		backend.VagueErrors | backend.Objects:   trial.hasVagueErrors,
		backend.ChmodsAtOpen:                    trial.chmodsAtOpen,
		backend.RenameKeepsOld:                  trial.renameKeepsOld,
	}
)

// CheckTraits checks that a bare base is recognized, and that it does what its back end says. dir must exist.
func CheckTraits(t *testing.T, base afero.Fs, dir string) {
	t.Helper()
	stack, base := backend.Examine(base)
	if stack.Main() == nil {
		t.Fatalf("the name %s is not recognized", base.Name())
	}
	files := 0
	try := func(shows func(trial) bool) bool {
		files++
		trial := trial{t, base, dir + "/" + string(rune('a'+files)) + "-file"}
		trial.put(trial.path)
		return shows(trial)
	}
	for trait, shows := range strengths {
		if stack.Is(trait) && !try(shows) {
			t.Errorf("trait %#x is claimed, but does not hold", trait)
		}
	}
	for traits, shows := range faults {
		if !stack.Is(traits) && try(shows) {
			t.Errorf("fault %#x shows, but is not claimed", traits)
		}
	}
}

func (t trial) must(errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func (t trial) put(path string) {
	file, err := t.base.Create(path)
	t.must(err)
	_, err = file.WriteString("data")
	t.must(err, file.Close())
}

func (t trial) open(flag int) afero.File {
	file, err := t.base.OpenFile(t.path, flag, 0o644)
	t.must(err)
	t.Cleanup(func() { _ = file.Close() }) // the test is over
	return file
}

func (t trial) tryOpen(path string, flag int) error {
	file, err := t.base.OpenFile(path, flag, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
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

func (t trial) appendMore() {
	file := t.open(os.O_WRONLY)
	_, seekErr := file.Seek(0, io.SeekEnd)
	_, err := file.WriteString(" more")
	t.must(seekErr, err)
}

func (t trial) showsAppends() bool {
	reader := t.open(os.O_RDONLY)
	t.appendMore()
	data, err := io.ReadAll(reader)
	return err == nil && string(data) == "data more"
}

func (t trial) readsAt() bool {
	reader := t.open(os.O_RDONLY)
	_, beyondErr := reader.ReadAt(make([]byte, 1), 100)
	_, err := reader.ReadAt(make([]byte, 1), 2)
	offset, _ := reader.Seek(0, io.SeekCurrent) // 0 would pass, but then the reads have failed too
	return errors.Is(beyondErr, io.EOF) && err == nil && offset == 0
}

func (t trial) ignoresAppend() bool {
	appender := t.open(os.O_WRONLY | os.O_APPEND)
	t.appendMore()
	_, err := appender.WriteString("!")
	return err != nil || t.contents() != "data more!"
}

func (t trial) losesWriteAt() bool {
	_, err := t.open(os.O_WRONLY).WriteAt([]byte("D"), 0)
	return err == nil && t.contents() != "Data"
}

func (t trial) hasVagueErrors() bool {
	return !errors.Is(t.tryOpen(t.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL), fs.ErrExist)
}

func (t trial) chmodsAtOpen() bool {
	_ = t.tryOpen(t.path, os.O_RDONLY) // only the mode matters
	info, err := t.base.Stat(t.path)
	return err == nil && info.Mode().Perm() == 0o600 && runtime.GOOS != "windows"
}

func (t trial) renameKeepsOld() bool {
	t.put(t.path + "2")
	return t.base.Rename(t.path+"2", t.path) != nil
}
