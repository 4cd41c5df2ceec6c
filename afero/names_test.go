package hzipfs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

func TestWhereThingsAreStored(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		z := hzipfs.New(base, hzipfs.WithUncompressed(func(name string) bool { return strings.HasPrefix(name, "raw") }))
		must(t, z.Mkdir("dir.hzip", 0o755))
		long := strings.Repeat("x", 255)
		for _, name := range []string{"a", "a.hzip", ".hzip", "dir", "dir.hzip/b", "raw", "raw.hzip", "c", long} {
			write(t, z, name, []byte(name))
			wantFile(t, z, name, []byte(name))
		}
		must(t, z.Mkdir("c.hzip", 0o755), z.Remove(long))
		wantNames(t, z, ".", ".hzip", "a", "a.hzip", "c", "c.hzip", "dir", "dir.hzip", "raw", "raw.hzip")
		wantNames(t, base, ".", ".hzip.hzip", "a.hzip", "a.hzip.hzip", "c.hzip", "c.hzip.hzip-name", "dir.hzip",
			"dir.hzip-file", "raw", "raw.hzip.hzip-name")
		wantStored(t, base, "dir.hzip/b.hzip", []byte("dir.hzip/b"))
		wantFile(t, base, "raw", []byte("raw"))
	})
}

func TestPlainFilesStayPlain(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		write(t, base, "old", []byte("plain"))
		must(t, appendTo(z, "old", []byte(" text")), z.Rename("old", "new"))
		wantFile(t, z, "new", []byte("plain text"))
		wantFile(t, base, "new", []byte("plain text"))
	})
}

func TestTheCompressedFileHidesThePlainOneForGood(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		for _, name := range []string{"a", "b", "c", "d", "e"} {
			write(t, base, name, []byte("stale"))
			write(t, base, name+".hzip", codec.Encode(nil, []byte(name)))
		}
		wantNames(t, z, ".", "a", "b", "c", "d", "e")
		wantFile(t, z, "a", []byte("a"))
		if list(t, z, ".")[0].Size() != 1 {
			t.Error("the listing has the hidden file's size")
		}
		write(t, base, "plain", []byte("plain"))
		must(t, z.Remove("a"), z.Rename("b", "c"), z.RemoveAll("d"), z.Rename("plain", "e"))
		wantNames(t, base, ".", "c.hzip", "e")
		wantFile(t, z, "c", []byte("b"))
		wantFile(t, z, "e", []byte("plain"))
	})
}

func TestTemporaryFilesAreNotListed(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		must(t, z.Mkdir("dir", 0o755))
		write(t, z, "dir/a", []byte("old"))
		f := open(t, z, "dir/a", os.O_WRONLY|os.O_TRUNC)
		must(t, errorOf(f.Write(testfs.Data(3*blockSize, 1))))
		wantNames(t, z, "dir", "a")
		if len(list(t, base, "dir")) != 2 {
			t.Fatal("the test has no temporary file to hide")
		}
		wantStored(t, base, "dir/a.hzip", []byte("old"))
		write(t, base, "dir/.hzip-123.tmp", []byte("left by a crash"))
		must(t, f.Close(), z.Remove("dir/a"), z.Remove("dir"))
	})
}

func TestEveryNameOfAFileSharesItsWrites(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
		absolute := "/dir/a"
		if _, ok := base.(*afero.OsFs); ok {
			absolute, _ = filepath.Abs("dir/a")
		}
		must(t, z.Mkdir("dir", 0o755))
		f := open(t, z, "dir/a", os.O_CREATE|os.O_WRONLY)
		must(t, errorOf(f.WriteString("not yet in the base")))
		wantFile(t, z, absolute, []byte("not yet in the base"))
		must(t, z.Remove("./dir/../dir//a"), errorOf(f.WriteString("!")), f.Close())
		wantNames(t, base, "dir")
	})
}

func TestLinksLeadToCompressedFiles(t *testing.T) {
	testfs.NeedLinks(t)
	root := t.TempDir()
	for name, z := range map[string]*hzipfs.Fs{
		root + "/": hzipfs.New(afero.NewOsFs()),
		"/":        hzipfs.New(afero.NewBasePathFs(afero.NewOsFs(), t.TempDir())),
	} {
		must(t, z.SymlinkIfPossible(name+"target", name+"link"))
		write(t, z, name+"link", []byte("through the link"))
		wantFile(t, z, name+"target", []byte("through the link"))
		if info, links, err := z.LstatIfPossible(name + "link"); err != nil || !links || info.Mode().Type() != fs.ModeSymlink {
			t.Errorf("Lstat gives %v, %v, %v", info, links, err)
		}
	}
	wantError(t, hzipfs.New(afero.NewMemMapFs()).SymlinkIfPossible("a", "b"), afero.ErrNoSymlink)
}

func TestNoWayOutOfABasePathFs(t *testing.T) {
	outer := afero.NewMemMapFs()
	write(t, outer, "/secret", []byte("secret"))
	write(t, outer, "/jail/secret", []byte("decoy"))
	wantError(t, errorOf(hzipfs.New(afero.NewBasePathFs(outer, "/jail")).Open("../secret")), fs.ErrNotExist)
}

func TestDevicesPassThrough(t *testing.T) {
	testfs.SkipOnWindows(t, "Wine does not open NUL")
	f := open(t, hzipfs.New(afero.NewOsFs()), os.DevNull, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	must(t, errorOf(f.WriteString("gone")))
	if info, err := f.Stat(); err != nil || info.Mode()&fs.ModeDevice == 0 {
		t.Errorf("got %v, %v", info, err)
	}
	must(t, f.Close())
}

// Spare names stay in use after their rivals have gone.
func TestTreeOfTheFirstRelease(t *testing.T) {
	base := onDisk(t)
	must(t, base.MkdirAll("top/c.hzip.hzip-name/sub", 0o755))
	write(t, base, "top/c.hzip.hzip-name/sub/doc.hzip-file", codec.Encode(nil, []byte("spare")))
	write(t, base, "top/raw.hzip.hzip-name", []byte("plain"))
	z := hzipfs.New(base)
	wantFile(t, z, "top/c.hzip/sub/doc", []byte("spare"))
	wantNames(t, z, "top", "c.hzip", "raw.hzip")
	testfs.NeedLinks(t)
	must(t, z.SymlinkIfPossible("top/c.hzip", "link"))
	wantFile(t, z, "link/sub/doc", []byte("spare"))
	wantFile(t, z, "link/../raw.hzip", []byte("plain"))
}
