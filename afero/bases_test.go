package hzipfs_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/spf13/afero"
	"github.com/spf13/afero/tarfs"
	"github.com/spf13/afero/zipfs"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

func compressing(base afero.Fs) afero.Fs { return hzipfs.New(base) }

func keepingPlain(base afero.Fs) afero.Fs {
	return hzipfs.New(base, hzipfs.WithUncompressed(func(string) bool { return true }))
}

func onDisk(t *testing.T) afero.Fs { return afero.NewBasePathFs(afero.NewOsFs(), t.TempDir()) }

func TestScriptOnEveryBase(t *testing.T) {
	memory := afero.NewMemMapFs
	for name, base := range map[string]afero.Fs{
		"BasePathFs":             onDisk(t),
		"MemMapFs":               memory(),
		"S3":                     testfs.NewS3(),
		"S3 confined":            afero.NewBasePathFs(testfs.NewS3(), "prefix"),
		"S3 cached":              afero.NewCacheOnReadFs(testfs.NewS3(), memory(), 0),
		"GCS":                    testfs.NewGCS("root"),
		"cache of a disk":        afero.NewCacheOnReadFs(onDisk(t), memory(), 0),
		"cache on a disk":        afero.NewCacheOnReadFs(memory(), onDisk(t), 0),
		"cache confined":         afero.NewBasePathFs(afero.NewCacheOnReadFs(memory(), memory(), 0), "/in"),
		"cache behind a wrapper": wrappingFiles(afero.NewCacheOnReadFs(onDisk(t), memory(), 0)),
		"CopyOnWriteFs":          afero.NewCopyOnWriteFs(afero.NewReadOnlyFs(memory()), onDisk(t)),
		"a wrapper":              struct{ afero.Fs }{onDisk(t)},
		"a wrapper of files":     wrappingFiles(onDisk(t)),
		"a fork of S3":           afero.NewBasePathFs(renamedFs{testfs.NewS3()}, "prefix"),
		"RegexpFs":               afero.NewRegexpFs(memory(), regexp.MustCompile(".")),
		"hzipfs":                 hzipfs.New(memory()),
	} {
		t.Run(name, func(t *testing.T) { testfs.Script(t, base, "root", compressing, keepingPlain) })
	}
	for version := range testfs.GCSVersions("root") {
		t.Run("GCS "+version, func(t *testing.T) {
			testfs.Script(t, testfs.GCSVersions("root")[version], "root", compressing, keepingPlain)
			testfs.Script(t, afero.NewBasePathFs(testfs.GCSVersions("b")[version], "b/prefix"), "root", compressing, keepingPlain)
		})
	}
	t.Run("OsFs", func(t *testing.T) { testfs.Script(t, afero.NewOsFs(), t.TempDir(), compressing, keepingPlain) })
	t.Run("gs://", func(t *testing.T) { testfs.Script(t, testfs.NewGCS("b"), "gs://b", compressing) })
}

func TestObjectStoresKeepObjectsPrivateAndAreReadInFewRequests(t *testing.T) {
	s3, data := testfs.NewS3(), testfs.Data(8<<20, 1)
	z := hzipfs.New(s3)
	write(t, s3, "dir/plain", data[:10])
	for _, name := range []string{"dir/doc", "dir/doc", "dir/plain"} {
		write(t, z, name, data)
		s3.Downloads = 0
		var got bytes.Buffer
		f := open(t, z, name, os.O_RDONLY)
		must(t, errorOf(io.Copy(&got, f)), f.Close())
		if !bytes.Equal(got.Bytes(), data) || s3.Downloads > 2 {
			t.Errorf("%s: %d bytes in %d downloads", name, got.Len(), s3.Downloads)
		}
	}
	for _, c := range changes {
		write(t, z, "file", data[:blockSize])
		confirmed := c.run(t, z, data[:blockSize])
		wantStored(t, s3, "file.hzip", confirmed)
		checkParallelReads(t, z, "file", confirmed)
	}
	wantNames(t, s3, "", "dir", "file.hzip")
	if s3.Published > 0 {
		t.Error("an object was made public")
	}
}

func TestNamesThatStartOtherNamesOnObjectStores(t *testing.T) {
	for _, store := range []afero.Fs{testfs.NewS3(), testfs.GCSVersions("b")["v1.15.0"], testfs.GCSVersions("b")["main"]} {
		z := hzipfs.New(store)
		for _, name := range []string{"b/doc2", "b/doc.hzip.bak", "b/doc", "b/do"} {
			write(t, z, name, []byte("old"))
			write(t, z, name, []byte(name))
			must(t, appendTo(z, name, []byte("+")))
			wantFile(t, z, name, []byte(name+"+"))
		}
		must(t, z.Remove("b/doc"))
		wantError(t, errorOf(z.Stat("b/doc")), os.ErrNotExist)
		wantNames(t, z, "b", "do", "doc.hzip.bak", "doc2")
	}
}

func TestS3WithoutPermissionToList(t *testing.T) {
	s3 := testfs.NewS3()
	s3.Unlistable = true
	z := hzipfs.New(s3)
	write(t, s3, "dir/plain", []byte("plain"))
	wantFile(t, z, "dir/plain", []byte("plain"))
	write(t, z, "dir/doc", []byte("old"))
	write(t, z, "dir/doc", []byte("new"))
	wantFile(t, z, "dir/doc", []byte("new"))

	// A file that may not be read looks like a missing one. An append must not replace it.
	s3.Forbidden = "dir/doc.hzip"
	for _, flag := range []int{os.O_RDONLY, os.O_WRONLY | os.O_CREATE | os.O_APPEND, os.O_WRONLY | os.O_CREATE | os.O_EXCL | os.O_TRUNC} {
		if _, err := z.OpenFile("dir/doc", flag, 0o600); err == nil || !strings.Contains(err.Error(), "s3:ListBucket") {
			t.Errorf("flags %#x: %v", flag, err)
		}
	}
	s3.Forbidden = ""
	wantFile(t, z, "dir/doc", []byte("new"))
}

func TestTheBaseGetsTheCallersSeparators(t *testing.T) {
	for _, dir := range []string{"a/b/", filepath.FromSlash("a/b/")} {
		z := hzipfs.New(&testfs.Hooked{Fs: afero.NewMemMapFs(), Before: func(c testfs.Call) error {
			if strings.ContainsAny(c.Name, strings.Trim(`/\`, dir)) {
				t.Errorf("%s of %s, under %s", c.Op, c.Name, dir)
			}
			return nil
		}})
		must(t, z.MkdirAll(dir, 0o755))
		write(t, z, dir+"doc", []byte("old"))
		write(t, z, dir+"doc", []byte("new"))
		must(t, appendTo(z, dir+"doc", []byte("er")), z.Rename(dir+"doc", dir+"moved"))
		wantFile(t, z, dir+"moved", []byte("newer"))
		wantNames(t, z, dir, "moved")
		must(t, z.RemoveAll(dir))
	}
}

func TestAnOpenFileIsFoundInAnotherLetterCase(t *testing.T) {
	base := onDisk(t)
	z := hzipfs.New(base)
	f := open(t, z, "Doc", os.O_WRONLY|os.O_CREATE)
	must(t, errorOf(f.WriteString("pending")))
	if _, err := base.Stat("doc.hzip"); err == nil {
		wantFile(t, z, "doc", []byte("pending"))
	} else { // this disk tells them apart
		wantError(t, errorOf(z.Open("doc")), os.ErrNotExist)
	}
	must(t, f.Close())
}

func TestAFailedUploadLeavesTheOldObject(t *testing.T) {
	for _, store := range []afero.Fs{testfs.NewS3(), testfs.NewGCS("b")} {
		write(t, hzipfs.New(store), "b/doc", []byte("old"))
		z := hzipfs.New(&testfs.Hooked{Fs: store, Before: func(c testfs.Call) error {
			if c.Op == "write" || c.Op == "write at" {
				return errBroken
			}
			return nil
		}})
		wantError(t, afero.WriteFile(z, "b/doc", []byte("new"), 0o644), errBroken)
		wantError(t, appendTo(z, "b/doc", []byte("new")), errBroken)
		wantStored(t, store, "b/doc.hzip", []byte("old"))
		wantNames(t, store, "b", "doc.hzip")
	}
}

func TestStaleCache(t *testing.T) {
	for _, hide := range []bool{false, true} {
		base := onDisk(t)
		cache := afero.NewCacheOnReadFs(base, afero.NewMemMapFs(), 0)
		if hide {
			cache = wrappingFiles(cache)
		}
		direct, z := hzipfs.New(base), hzipfs.New(cache)
		must(t, afero.WriteFile(direct, "log", []byte("1"), 0o600))
		wantFile(t, z, "log", []byte("1"))
		must(t, appendTo(direct, "log", []byte("2")), appendTo(z, "log", []byte("3")))
		wantStored(t, base, "log.hzip", []byte("123"))

		write(t, z, "log", []byte("new"))
		wantStored(t, base, "log.hzip", []byte("new"))
		wantNames(t, base, ".", "log.hzip")
		if list(t, base, ".")[0].Mode() != 0o600 && runtime.GOOS != "windows" { // which has no such modes
			t.Errorf("the mode is now %v", list(t, base, ".")[0].Mode())
		}
	}
}

func TestLinksBeneathALayer(t *testing.T) {
	testfs.NeedLinks(t)
	root := t.TempDir()
	lower := afero.NewBasePathFs(afero.NewOsFs(), root)
	z := hzipfs.New(lower)
	write(t, z, "doc", []byte("linked"))
	must(t, z.SymlinkIfPossible("doc", "absolute"), os.Symlink("doc", filepath.Join(root, "relative")))
	for _, layer := range []afero.Fs{afero.NewCacheOnReadFs(lower, afero.NewMemMapFs(), 0), afero.NewCopyOnWriteFs(lower, onDisk(t))} {
		wantFile(t, hzipfs.New(layer), "absolute", []byte("linked"))
		wantFile(t, hzipfs.New(layer), "relative", []byte("linked"))
	}
}

func TestRenameOverAPlainFileOfALowerLayer(t *testing.T) {
	lower := afero.NewMemMapFs()
	write(t, lower, "/config", []byte("old"))
	z := hzipfs.New(afero.NewCopyOnWriteFs(afero.NewReadOnlyFs(lower), afero.NewMemMapFs()))
	for _, text := range []string{"new", "newer"} {
		write(t, z, "/temp", []byte(text))
		must(t, z.Rename("/temp", "/config"))
		wantFile(t, z, "/config", []byte(text))
	}
	wantNames(t, z, "/", "config")
}

func TestArchivesAsBases(t *testing.T) {
	data := testfs.Data(5*blockSize, 1)
	members := fstest.MapFS{"a/b/doc.hzip": {Data: codec.Encode(nil, data)}, "a/b/plain": {Data: data}}
	var zipped, tarred bytes.Buffer
	zw, tw := zip.NewWriter(&zipped), tar.NewWriter(&tarred)
	for name, member := range members { // and no entries for the folders
		must(t, tw.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(member.Data))}), errorOf(tw.Write(member.Data)))
	}
	must(t, zw.AddFS(members), zw.Close(), tw.Close())
	zr, err := zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len()))
	must(t, err)
	for _, base := range []afero.Fs{zipfs.New(zr), tarfs.New(tar.NewReader(&tarred)), afero.FromIOFS{FS: zr}, afero.FromIOFS{FS: members}} {
		z := hzipfs.New(base)
		wantFile(t, z, "a/b/doc", data)
		wantFile(t, z, "a/b/plain", data)
		checkParallelReads(t, z, "a/b/doc", data)

		f := open(t, z, "a/b/plain", os.O_RDONLY)
		if _, err := f.Seek(1<<30, io.SeekStart); err == nil {
			wantError(t, errorOf(f.Read(make([]byte, 1))), io.EOF)
		}
		wantError(t, errorOf(f.ReadAt(make([]byte, 1), 1<<30)), io.EOF)
		must(t, f.Close())
		if appendTo(z, "a/b/doc", []byte("x")) == nil {
			t.Errorf("%s took a write", base.Name())
		}
	}
}

func TestPlainFilesGetTheBasesOwnCalls(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		write(t, base, "plain", nil)
		z, used := metered(base)
		write(t, z, "plain", []byte("text"))
		wantFile(t, z, "plain", []byte("text"))
		must(t, open(t, z, "plain", os.O_WRONLY|os.O_EXCL).Close())
		if used.calls["seek"]+used.calls["read"] > 0 {
			t.Errorf("the calls were %v", used.calls)
		}
	})
}

// A cache's own ReadAt moves the real file's offset.
func TestAReadBetweenWritesBehindACache(t *testing.T) {
	for _, decorate := range []func(afero.Fs) afero.Fs{compressing, keepingPlain} {
		disk, want := onDisk(t), testfs.Data(40*blockSize, 1)
		f, err := decorate(afero.NewCacheOnReadFs(disk, afero.NewMemMapFs(), 0)).Create("file")
		must(t, err)
		must(t, errorOf(f.Write(want[:8*blockSize])), f.Sync(), errorOf(f.Write(want[8*blockSize:24*blockSize])))
		must(t, errorOf(f.ReadAt(make([]byte, 9), blockSize)), errorOf(f.Write(want[24*blockSize:])), f.Close())
		wantFile(t, hzipfs.New(disk), "file", want)
	}
}
