package hzipfs_test

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func TestAHandleOutlivesItsName(t *testing.T) {
	old := testfs.Data(2*blockSize, 1)
	moves := map[string]func(t *testing.T, base afero.Fs) (now string){
		"file": func(t *testing.T, base afero.Fs) string {
			must(t, base.Rename("dir/file.hzip", "dir/moved.hzip"))
			return "dir/moved.hzip"
		},
		"folder": func(t *testing.T, base afero.Fs) string {
			must(t, base.Rename("dir", "moved"))
			return "moved/file.hzip"
		},
		"working directory": func(t *testing.T, base afero.Fs) string {
			if _, inMemory := base.(*afero.MemMapFs); inMemory {
				return "dir/file.hzip"
			}
			t.Chdir("dir")
			return "file.hzip"
		},
	}
	for what, move := range moves {
		for _, size := range []int{10, blockSize + 1} {
			data := testfs.Data(size, 2)
			twice := slices.Concat(data, data)
			for flag, want := range map[int][]byte{
				os.O_CREATE: twice, os.O_TRUNC: twice, os.O_APPEND: slices.Concat(old, twice), 0: slices.Concat(twice, old[min(len(twice), len(old)):]),
			} {
				t.Run(what, func(t *testing.T) {
					onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
						if what != "working directory" {
							testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
						}
						must(t, z.Mkdir("dir", 0o755))
						if flag != os.O_CREATE {
							write(t, z, "dir/file", old)
						}
						f := open(t, z, "dir/file", os.O_WRONLY|flag)
						must(t, errorOf(f.Write(data)))
						now := move(t, base)
						must(t, errorOf(f.Write(data)), f.Close())
						wantStored(t, base, now, want)
					})
				})
			}
		}
	}
}

func TestHandlesThroughALinkedFolderShareTheirWrites(t *testing.T) {
	testfs.NeedLinks(t)
	z := hzipfs.New(onDisk(t))
	must(t, z.Mkdir("dir", 0o755), z.SymlinkIfPossible("dir", "link"))
	f := open(t, z, "dir/file", os.O_CREATE|os.O_WRONLY)
	must(t, errorOf(f.WriteString("1")), appendTo(z, "link/file", []byte("2")), errorOf(f.WriteAt([]byte("3"), 2)))
	wantFile(t, z, "link/file", []byte("123"))
	must(t, f.Close())
}

// x/net/webdav makes its ETag from that time.
func TestCloseKeepsTheTimeThatStatGave(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		for _, flag := range []int{os.O_CREATE, os.O_TRUNC, os.O_APPEND, 0} {
			f := open(t, z, "file", os.O_RDWR|flag)
			must(t, errorOf(f.WriteString("text")))
			before, err := f.Stat()
			time.Sleep(20 * time.Millisecond) // longer than a tick of the file system's clock
			must(t, err, f.Close())
			if after, err := z.Stat("file"); err != nil || !after.ModTime().Equal(before.ModTime()) {
				t.Errorf("flag %#x: %v became %v: %v", flag, before.ModTime(), after.ModTime(), err)
			}
		}
	})
}

func TestOnlyAnEditSyncsUnaskedAndARefusalLosesNothing(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		syncs := 0
		z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
			if c.Op == "sync" {
				syncs++
				return errors.ErrUnsupported
			}
			return nil
		}})
		write(t, z, "file", []byte("first"))
		write(t, z, "file", []byte("second"))
		if syncs != 0 {
			t.Errorf("an overwrite made %d syncs", syncs)
		}
		f := open(t, z, "file", os.O_RDWR)
		must(t, errorOf(f.WriteString("S")), f.Close())
		if syncs != 1 {
			t.Errorf("an edit made %d syncs", syncs)
		}
		f = open(t, z, "file", os.O_RDWR)
		must(t, errorOf(f.WriteString("SE")))
		wantError(t, f.Sync(), errors.ErrUnsupported)
		must(t, errorOf(f.WriteString("C")), f.Close())
		wantStored(t, base, "file.hzip", []byte("SECond"))
	})
}

func TestAPanicInTheBaseLeavesNoLockAndNoHalfChange(t *testing.T) {
	old, data := testfs.Data(9*blockSize, 1), testfs.Data(9*blockSize, 2)
	for at, calls := 1, 1; at <= calls; at++ {
		base := afero.NewMemMapFs()
		write(t, hzipfs.New(base), "file", old)
		calls = 0
		z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(testfs.Call) error {
			calls++
			if calls == at {
				panic(errBroken)
			}
			return nil
		}}, hzipfs.WithConcurrency(1))
		func() {
			defer func() {
				if value := recover(); value != errBroken && at <= calls {
					t.Errorf("call %d: recovered %v", at, value)
				}
			}()
			f := open(t, z, "file", os.O_RDWR)
			defer f.Close() //nolint:errcheck // it fails after a panic
			must(t, errorOf(io.Copy(io.Discard, f)), errorOf(f.WriteAt(data, 0)), z.Rename("file", "moved"), z.Rename("moved", "file"))
		}()
		made := calls
		_ = z.Rename("moved", "file") // unless it is there already
		got, err := afero.ReadFile(z, "file")
		must(t, err, z.Remove("file"))
		if !slices.Equal(got, old) && !slices.Equal(got, data) {
			t.Fatalf("call %d left %d other bytes", at, len(got))
		}
		calls = made
	}
}

func TestAReaderSeesThatItsFileWasEmptied(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		write(t, z, "log", []byte("old lines"))
		reader, emptier := open(t, z, "log", os.O_RDONLY), open(t, base, "log.hzip", os.O_WRONLY)
		must(t, errorOf(reader.Read(make([]byte, 3))), emptier.Truncate(0), emptier.Close())
		must(t, errorOf(reader.Seek(0, io.SeekEnd)))
		wantError(t, errorOf(reader.Read(make([]byte, 3))), io.EOF)
		must(t, reader.Close())
	})
}

func TestAPanicOfTheBaseCommitsNothing(t *testing.T) {
	base, isArmed := afero.NewMemMapFs(), false
	z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
		if isArmed && c.Op == "read" {
			panic("the base fails")
		}
		return nil
	}})
	old := testfs.Data(3*blockSize, 1)
	write(t, z, "file", old)
	f := open(t, z, "file", os.O_RDWR)
	must(t, errorOf(f.WriteAt([]byte("first half"), 0)))
	func() {
		defer func() { isArmed = recover() == nil }()
		isArmed = true
		must(t, errorOf(f.WriteAt([]byte("second half"), blockSize)))
	}()
	wantMessage(t, f.Close(), "panic")
	wantFile(t, z, "file", old)
}

func TestAnAbsurdSizeIsRefused(t *testing.T) {
	z := hzipfs.New(afero.NewMemMapFs())
	f := open(t, z, "file", os.O_RDWR|os.O_CREATE)
	wantError(t, errorOf(f.WriteAt([]byte("x"), 1<<44)), syscall.EFBIG)
	wantError(t, f.Truncate(1<<44+1), syscall.EFBIG)
	must(t, f.Close())
}

func TestARewoundFolderIsListedAnew(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		write(t, z, "a", nil)
		dir := open(t, z, ".", os.O_RDONLY)
		must(t, errorOf(dir.Readdirnames(0)))
		write(t, z, "b", nil)
		for whence, want := range []string{io.SeekStart: "a b", io.SeekCurrent: ""} {
			must(t, errorOf(dir.Seek(0, whence)))
			if got, err := dir.Readdirnames(0); err != nil || strings.Join(got, " ") != want {
				t.Errorf("after whence %d: %q, %v", whence, got, err)
			}
		}
		wantError(t, errorOf(dir.Seek(1, io.SeekStart)), syscall.EINVAL)
		must(t, dir.Close())
		wantError(t, errorOf(dir.Readdirnames(0)), os.ErrClosed)
	})
}
