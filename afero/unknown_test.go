package hzipfs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

// wrappingFiles hides a base's type, its links and the types of its handles.
func wrappingFiles(base afero.Fs) afero.Fs {
	return &testfs.Hooked{Fs: base, Before: func(testfs.Call) error { return nil }}
}

// A renamedFs is a store whose name tells nothing, and whose inside cannot be found.
type renamedFs struct{ testfs.S3 }

func (renamedFs) Name() string { return "a fork" }

func wantMessage(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Fatalf("got error %v, want one about %q", err, part)
	}
}

// The first release served this base, so every later one must.
func TestBaseThatKeepsWritesUntilClose(t *testing.T) {
	for _, noAppend := range []bool{false, true} {
		onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
			if noAppend {
				testfs.SkipOnWindowsDisk(t, base, "Windows syncs a file only through a handle that writes")
			}
			z := hzipfs.New(&testfs.Remote{Fs: base, NoAppend: noAppend, Violation: func(what string) { t.Error(what) }})
			for _, c := range changes {
				old := testfs.Data(5*blockSize, 1)
				write(t, z, "file", old)
				confirmed := c.run(t, z, old)
				wantStored(t, base, "file.hzip", confirmed)
				checkParallelReads(t, z, "file", confirmed)
			}
			if info := list(t, z, ".")[0]; info.Mode() != 0o644 && runtime.GOOS != "windows" { // which has no such modes
				t.Errorf("the mode is %v", info.Mode())
			}

			must(t, appendTo(z, "log", []byte("one,")), appendTo(z, "log", []byte("torn,")))
			tear(t, base, "log.hzip", 5)
			must(t, appendTo(z, "log", []byte("two")))
			wantStored(t, base, "log.hzip", []byte("one,torn,two"))
		})
	}
}

func TestObjectsAreNeverRenamedIntoPlace(t *testing.T) {
	for _, layer := range []func(testfs.S3) afero.Fs{
		func(s3 testfs.S3) afero.Fs { return s3 },
		func(s3 testfs.S3) afero.Fs { return afero.NewBasePathFs(renamedFs{s3}, "prefix") },
		func(s3 testfs.S3) afero.Fs { return afero.NewCacheOnReadFs(s3, afero.NewMemMapFs(), 0) },
	} {
		s3 := testfs.NewS3()
		base := layer(s3)
		z := hzipfs.New(base)
		for _, c := range changes {
			old := testfs.Data(blockSize, 1)
			write(t, z, "file", old)
			confirmed := c.run(t, z, old)
			wantStored(t, base, "file.hzip", confirmed)
		}
		if s3.Moves > 0 {
			t.Errorf("%s: %d objects lost their settings", base.Name(), s3.Moves)
		}
	}
}

func TestSmallObjectsTakeFewRequests(t *testing.T) {
	s3, data := testfs.NewS3(), testfs.Data(1000, 1)
	for i, base := range []afero.Fs{s3, afero.NewBasePathFs(s3, "prefix")} {
		z := hzipfs.New(base)
		for _, step := range []struct {
			name string
			do   func() error
		}{
			{"create", func() error { return afero.WriteFile(z, "d/doc", data, 0o644) }},
			{"overwrite", func() error { return afero.WriteFile(z, "d/doc", data, 0o644) }},
			{"read", func() error { return errorOf(afero.ReadFile(z, "d/doc")) }},
			{"stat", func() error {
				info, err := z.Stat("d/doc")
				if err == nil && info.Size() != 1000 {
					t.Errorf("the size is %d", info.Size())
				}
				return err
			}},
		} {
			s3.Requests = 0
			must(t, step.do())
			if s3.Requests > 5 {
				t.Errorf("base %d: %s took %d requests", i, step.name, s3.Requests)
			}
		}
	}
}

func TestObjectThatMayNotBeDescribed(t *testing.T) {
	s3 := testfs.NewS3()
	z := hzipfs.New(s3)
	write(t, z, "d/doc", []byte("old"))
	s3.Forbidden = "d/doc.hzip"
	wantMessage(t, afero.WriteFile(z, "d/doc", []byte("new"), 0o644), "does not describe")
	wantMessage(t, errorOf(z.Open("d/doc")), "does not describe")
	s3.Forbidden = ""
	wantNames(t, s3, "d", "doc.hzip")
	wantFile(t, z, "d/doc", []byte("old"))
}

func TestObjectsListedWithALeadingSlash(t *testing.T) {
	z := hzipfs.New(testfs.NewS3())
	write(t, z, "a", []byte("12345"))
	write(t, z, "d/a", []byte("12345"))
	for _, dir := range []string{"/", "/d", "d"} {
		if size := list(t, z, dir)[0].Size(); size != 5 {
			t.Errorf("the size in %s is %d", dir, size)
		}
	}
}

func TestLinksBehindWrappers(t *testing.T) {
	testfs.NeedLinks(t)
	memory := afero.NewMemMapFs
	for name, layer := range map[string]func(disk afero.Fs) afero.Fs{
		"wrapper":          func(disk afero.Fs) afero.Fs { return struct{ afero.Fs }{disk} },
		"wrapper of files": wrappingFiles,
		"wrapped cache":    func(disk afero.Fs) afero.Fs { return struct{ afero.Fs }{afero.NewCacheOnReadFs(disk, memory(), 0)} },
		"wrapped union":    func(disk afero.Fs) afero.Fs { return struct{ afero.Fs }{afero.NewCopyOnWriteFs(memory(), disk)} },
		"confined twice":   func(disk afero.Fs) afero.Fs { return afero.NewBasePathFs(disk, "/") },
		"RegexpFs":         func(disk afero.Fs) afero.Fs { return afero.NewRegexpFs(disk, regexp.MustCompile(".")) },
	} {
		t.Run(name, func(t *testing.T) {
			root := t.TempDir()
			disk := afero.NewBasePathFs(afero.NewOsFs(), root)
			direct := hzipfs.New(disk)
			write(t, direct, "doc", []byte("old"))
			must(t, direct.SymlinkIfPossible("doc", "absolute"), os.Symlink("doc", filepath.Join(root, "relative")))
			wantFile(t, hzipfs.New(afero.NewReadOnlyFs(disk)), "absolute", []byte("old"))
			for _, link := range []string{"absolute", "relative"} {
				z := hzipfs.New(layer(disk))
				write(t, z, link, []byte(link))
				wantFile(t, z, link, []byte(link))
				wantFile(t, direct, "doc", []byte(link))
			}
			wantNames(t, disk, ".", "absolute", "doc.hzip", "relative")
		})
	}
}

func TestOverwriteKeepsALinkThatAWrapperHides(t *testing.T) {
	testfs.NeedLinks(t)
	t.Chdir(t.TempDir())
	disk := afero.NewOsFs()
	write(t, hzipfs.New(disk), "doc", []byte("old"))
	must(t, os.Symlink("doc.hzip", "link.hzip"))
	write(t, hzipfs.New(struct{ afero.Fs }{disk}), "link", []byte("new"))
	wantStored(t, disk, "doc.hzip", []byte("new"))
}

// A sealedFile gives no way to the file inside.
type sealedFile struct {
	afero.File // nil
	readdir    func(int) ([]fs.FileInfo, error)
	close      func() error
}

func (f sealedFile) Name() string                         { return "sealed" }
func (f sealedFile) Readdir(n int) ([]fs.FileInfo, error) { return f.readdir(n) }
func (f sealedFile) Close() error                         { return f.close() }

type sealingFs struct{ afero.Fs }

func (s sealingFs) Open(name string) (afero.File, error) {
	dir, err := s.Fs.Open(name)
	if err != nil {
		return nil, err
	}
	return sealedFile{readdir: dir.Readdir, close: dir.Close}, nil
}

func TestLinkWhoseTargetCannotBeRead(t *testing.T) {
	testfs.NeedLinks(t)
	t.Chdir(t.TempDir())
	disk := afero.NewOsFs()
	write(t, hzipfs.New(disk), "doc", []byte("old"))
	must(t, os.Symlink("doc", "link"))
	wantMessage(t, afero.WriteFile(hzipfs.New(sealingFs{disk}), "link", nil, 0o644), "symbolic link")
	wantNames(t, disk, ".", "doc.hzip", "link")
}

func TestBaseThatFiltersNames(t *testing.T) {
	disk := onDisk(t)
	z := hzipfs.New(afero.NewRegexpFs(disk, regexp.MustCompile(`\.txt$`)))
	wantMessage(t, afero.WriteFile(z, "a.txt", nil, 0o644), "does not allow the name a.txt.hzip")
	if err := afero.WriteFile(z, "a.jpg", nil, 0o644); !os.IsNotExist(err) {
		t.Errorf("a name that the bare base refuses too gives %v", err)
	}

	z = hzipfs.New(afero.NewRegexpFs(disk, regexp.MustCompile(`\.txt`)))
	write(t, z, "a.txt", []byte("old"))
	write(t, z, "a.txt", []byte("new"))
	f := open(t, z, "a.txt", os.O_WRONLY)
	must(t, errorOf(f.WriteString("N")))
	wantMessage(t, f.Close(), "does not allow the name .hzip-")
	wantFile(t, z, "a.txt", []byte("new"))
}

// tear cuts n bytes off a stored file.
func tear(t *testing.T, base afero.Fs, name string, n int64) {
	t.Helper()
	f := open(t, base, name, os.O_WRONLY)
	info, err := f.Stat()
	must(t, err)
	must(t, f.Truncate(info.Size()-n), f.Close())
}

func TestALogOnAStoreThatCannotBeRecognized(t *testing.T) {
	s3 := testfs.NewS3()
	z := hzipfs.New(disguised{hidden{s3}})
	must(t, appendTo(z, "log", []byte("one,")), appendTo(z, "log", []byte("two")))
	wantStored(t, s3, "log.hzip", []byte("one,two"))
}

// A ringFile points to itself, as wrappers with a parent do.
type ringFile struct {
	afero.File
	self afero.File
}

type ringFs struct{ afero.Fs }

func (r ringFs) Open(name string) (afero.File, error) {
	file, err := r.Fs.Open(name)
	if err != nil {
		return nil, err
	}
	ring := &ringFile{File: file}
	ring.self = ring
	return ring, nil
}

func TestHandlesThatPointToThemselves(t *testing.T) {
	z := hzipfs.New(ringFs{afero.NewMemMapFs()})
	write(t, z, "file", []byte("data"))
	wantFile(t, z, "file", []byte("data"))
}
