package hzipfs_test

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func TestIOFS(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		testfs.SkipOnWindows(t, "afero.IOFS takes backslashes there, so it fails TestFS on any base")
		must(t, z.MkdirAll("dir/sub.hzip/empty", 0o755))
		names := []string{"a.txt", "empty", "dir/b.hzip", "dir/sub", "dir/sub.hzip/c"}
		for i, name := range names {
			write(t, z, name, testfs.Data([]int{3000, 0, 1, 50, blockSize + 1}[i], 1))
		}
		write(t, base, "dir/plain", []byte("plain"))
		must(t, appendTo(z, "a.txt", []byte("more")))
		must(t, fstest.TestFS(afero.NewIOFS(z), append(names, "dir/plain")...))
	})
}

func TestFileServerWithRanges(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		data := testfs.Data(3*blockSize, 1)
		write(t, z, "file", data)
		for _, root := range []http.FileSystem{afero.NewHttpFs(z).Dir("."), http.FS(afero.NewIOFS(z))} {
			for ranges, want := range map[string][]byte{
				"": data, "bytes=131000-132000": data[131000:132001], "bytes=-10": data[len(data)-10:],
			} {
				request, response := httptest.NewRequest(http.MethodGet, "/file", nil), httptest.NewRecorder()
				request.Header.Set("Range", ranges)
				http.FileServer(root).ServeHTTP(response, request)
				if !bytes.Equal(response.Body.Bytes(), want) {
					t.Errorf("range %q: status %d and %d bytes", ranges, response.Code, response.Body.Len())
				}
			}
		}
	})
}

func TestZipInside(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		members := fstest.MapFS{"a": {Data: testfs.Data(3*blockSize, 1)}, "b": {Data: []byte("b")}}
		f := open(t, z, "archive.zip", os.O_RDWR|os.O_CREATE)
		w := zip.NewWriter(f)
		must(t, w.AddFS(members), w.Close())
		info, err := f.Stat()
		must(t, err)
		r, err := zip.NewReader(f, info.Size())
		must(t, err)
		for name, member := range members {
			if got, err := fs.ReadFile(r, name); err != nil || !bytes.Equal(got, member.Data) {
				t.Errorf("%s: %d bytes, %v", name, len(got), err)
			}
		}
		must(t, f.Close())
	})
}

func TestWalkGlobAndTempFile(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		must(t, z.Mkdir("dir", 0o755))
		write(t, z, "dir/a.txt", []byte("abc"))
		f, err := afero.TempFile(z, "dir", "t*.txt")
		must(t, err)
		must(t, errorOf(f.WriteString("scratch")), errorOf(f.Seek(3, io.SeekStart)))

		var sizes []int64
		must(t, afero.Walk(z, "dir", func(_ string, info fs.FileInfo, err error) error {
			if err == nil && !info.IsDir() {
				sizes = append(sizes, info.Size())
			}
			return err
		}))
		matches, err := afero.Glob(z, "d*/*.txt")
		if err != nil || !slices.Equal(matches, []string{filepath.Join("dir", "a.txt"), f.Name()}) || !slices.Equal(sizes, []int64{3, 7}) {
			t.Errorf("matches %q, sizes %v, %v", matches, sizes, err)
		}

		defer f.Close() //nolint:errcheck // it is closed below, unless the rest is skipped
		testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
		must(t, z.RemoveAll("dir"))
		if got, err := io.ReadAll(f); string(got) != "atch" || err != nil {
			t.Errorf("read %q, %v", got, err)
		}
		must(t, errorOf(f.Write(make([]byte, 20<<20))), f.Close())
		wantNames(t, z, ".")
	})
}

func TestOtherLayersAboveAndBelow(t *testing.T) {
	memory := afero.NewMemMapFs
	same := func(base afero.Fs) afero.Fs { return base }
	copyOnWrite := func(base afero.Fs) afero.Fs { return afero.NewCopyOnWriteFs(afero.NewReadOnlyFs(base), memory()) }
	cache := func(base afero.Fs) afero.Fs { return afero.NewCacheOnReadFs(base, memory(), 0) }
	confine := func(base afero.Fs) afero.Fs { return afero.NewBasePathFs(base, ".") }
	for name, layers := range map[string][2]func(afero.Fs) afero.Fs{
		"CopyOnWriteFs above": {same, copyOnWrite}, "CopyOnWriteFs below": {copyOnWrite, same},
		"CacheOnReadFs above": {same, cache}, "CacheOnReadFs below": {cache, same},
		"BasePathFs above": {same, confine}, "BasePathFs below": {confine, same},
		"as the upper layer": {same, func(z afero.Fs) afero.Fs { return afero.NewCopyOnWriteFs(z, compressing(memory())) }},
		"as the cache":       {same, func(z afero.Fs) afero.Fs { return afero.NewCacheOnReadFs(z, compressing(memory()), 0) }},
	} {
		t.Run(name, func(t *testing.T) {
			onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
				data := testfs.Data(2*blockSize, 1)
				must(t, z.Mkdir("dir", 0o755))
				write(t, z, "dir/old", data)
				top := layers[1](compressing(layers[0](base)))
				wantFile(t, top, "dir/old", data)

				must(t, appendTo(top, "dir/old", []byte("more")))
				f := open(t, top, "dir/old", os.O_RDWR)
				must(t, errorOf(f.WriteAt([]byte("edit"), 0)), f.Close())
				wantFile(t, top, "dir/old", slices.Concat([]byte("edit"), data[4:], []byte("more")))

				f, err := top.Create("dir/new")
				must(t, err)
				must(t, errorOf(f.Write(data)), f.Close(), top.Rename("dir/new", "dir/renamed"))
				wantFile(t, top, "dir/renamed", data)
				wantNames(t, top, "dir", "old", "renamed")
				if list(t, top, "dir")[1].Size() != int64(len(data)) {
					t.Error("the listing has the wrong size")
				}
				must(t, top.Remove("dir/renamed"))
				wantNames(t, top, "dir", "old")
			})
		})
	}
}

func TestOnTopOfItself(t *testing.T) {
	z := hzipfs.New(hzipfs.New(afero.NewMemMapFs()))
	for _, c := range changes {
		old := testfs.Data(2*blockSize, 1)
		write(t, z, "file", old)
		confirmed := c.run(t, z, old)
		wantFile(t, z, "file", confirmed)
	}
}

func TestCopyIntoAFile(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		data := testfs.Data(3<<20, 1)
		must(t, afero.WriteReader(z, "file", io.LimitReader(bytes.NewReader(data), 1<<30)))
		wantStored(t, base, "file.hzip", data)
	})
}

func TestListingRestartsAfterSeek(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		write(t, z, "file", nil)
		dir, file := open(t, z, ".", os.O_RDONLY), open(t, z, "file", os.O_RDONLY)
		for range 2 {
			if names, err := dir.Readdirnames(-1); err != nil || len(names) != 1 || names[0] != "file" {
				t.Errorf("got %q, %v", names, err)
			}
			must(t, errorOf(dir.Seek(0, io.SeekStart)))
		}
		wantError(t, errorOf(file.Readdir(-1)), syscall.ENOTDIR)
		must(t, dir.Close(), file.Close())
	})
}

func TestEditKeepsTheOwner(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	t.Chdir(t.TempDir())
	z := hzipfs.New(afero.NewOsFs())
	write(t, z, "file", []byte("old"))
	must(t, z.Chown("file", 1234, 5678))
	write(t, z, "file", []byte("new"))
	if listed, err := exec.Command("ls", "-n", "file.hzip").Output(); err != nil || !bytes.Contains(listed, []byte(" 1234 5678 ")) {
		t.Errorf("got %s, %v", listed, err)
	}
}

// buildCommand builds hzipfilter for this machine, which the tests may only emulate.
func buildCommand(t *testing.T) string {
	if built := os.Getenv("HZIP_TEST_COMMAND"); built != "" { // Wine has no Go
		return built
	}
	program := filepath.Join(t.TempDir(), "hzipfilter.exe")
	build := exec.Command("go", "build", "-o", program, "../filter/hzipfilter")
	build.Env = append(os.Environ(), "GOARCH=")
	must(t, build.Run())
	return program
}

func TestTreeGoesToAndFromTheCommand(t *testing.T) {
	filter := buildCommand(t)
	t.Chdir(t.TempDir())
	base, data := afero.NewOsFs(), testfs.Data(3*blockSize, 1)
	must(t, base.Mkdir("dir", 0o755))
	write(t, base, "dir/file", data)

	must(t, exec.Command(filter, "-r", "--rm", ".").Run())
	wantNames(t, base, "dir", "file.hzip")
	z := hzipfs.New(base)
	wantFile(t, z, "dir/file", data)

	must(t, appendTo(z, "dir/file", []byte("more")), exec.Command(filter, "-dr", "--rm", ".").Run())
	wantNames(t, base, "dir", "file")
	wantFile(t, base, "dir/file", append(data, "more"...))
}
