package hzipfs_test

import (
	"bytes"
	"os"
	"testing"
	"time"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

// These tests change where an open file is, and check that its handles follow it.

func TestAnOpenFileIsFoundUnderItsNewNameOnABaseWithoutIDs(t *testing.T) {
	z := hzipfs.New(testfs.NewGCS("b"))
	f := open(t, z, "b/old", os.O_WRONLY|os.O_CREATE)
	must(t, f.Sync(), z.Rename("b/old", "b/new"), errorOf(f.WriteString("pending")))
	wantFile(t, z, "b/new", []byte("pending"))
	must(t, f.Close())
}

func TestAMovedFileDoesNotTakeItsOldNameBack(t *testing.T) {
	testfs.SkipOnWindows(t, testfs.OpenFilesStay)
	t.Chdir(t.TempDir())
	z := hzipfs.New(afero.NewOsFs())
	moved := open(t, z, "file", os.O_WRONLY|os.O_CREATE)
	must(t, moved.Sync(), os.Rename("file.hzip", "moved.hzip"))
	successor := open(t, z, "file", os.O_WRONLY|os.O_CREATE)
	must(t, os.Link("file.hzip", "link")) // now only its name finds it
	must(t, errorOf(successor.WriteString("pending")), errorOf(moved.WriteString("moved")), moved.Sync())
	wantFile(t, z, "file", []byte("pending"))
	must(t, moved.Close(), successor.Close())
	wantFile(t, z, "moved", []byte("moved"))
}

func TestAnEditSurvivesANewWorkingDirectory(t *testing.T) {
	for _, base := range []afero.Fs{afero.NewOsFs(), wrappingFiles(afero.NewOsFs())} {
		first, second, z := t.TempDir(), t.TempDir(), hzipfs.New(base)
		t.Chdir(first)
		write(t, z, "file", []byte("old"))
		f := open(t, z, "file", os.O_RDWR)
		t.Chdir(second)
		write(t, z, "file", []byte("other"))
		must(t, errorOf(f.WriteString("O")), f.Close())
		wantFile(t, z, first+"/file", []byte("Old"))
		wantFile(t, z, "file", []byte("other"))
		wantNames(t, base, ".", "file.hzip")
	}
}

func TestAnEditSurvivesTheLossOfAllFolders(t *testing.T) {
	memory := afero.NewMemMapFs()
	z := hzipfs.New(afero.NewBasePathFs(memory, "/top"))
	write(t, z, "dir/file", []byte("old"))
	f := open(t, z, "dir/file", os.O_RDWR)
	must(t, memory.RemoveAll("/top"), errorOf(f.WriteString("O")), f.Close())
	wantNames(t, memory, "/top")
}

func TestAnEditNoticesOtherContentsOfTheSameStoredSize(t *testing.T) {
	base := afero.NewMemMapFs()
	f := open(t, hzipfs.New(base), "file", os.O_RDWR|os.O_CREATE)
	must(t, errorOf(f.Write(bytes.Repeat([]byte("a"), 1000))), f.Sync())
	other, outsider := bytes.Repeat([]byte("b"), 2000), open(t, base, "file.hzip", os.O_WRONLY)
	must(t, errorOf(outsider.Write(codec.Encode(nil, other))), outsider.Close())
	must(t, base.Chtimes("file.hzip", time.Time{}, time.Now().Add(time.Second))) // the clock may not have ticked
	wantMessage(t, errorOf(f.WriteAt([]byte("edit"), 0)), "changed from outside")
	_ = f.Close() // it may fail too
	wantStored(t, base, "file.hzip", other)
}
