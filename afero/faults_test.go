package hzipfs_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

var errBroken = errors.New("broken on purpose")

// A change is made twice on one handle, with a Sync between and a Close after.
type change struct {
	flag  int
	do    func(f afero.File, data []byte) error
	model func(old, data []byte) []byte
}

var changes = map[string]change{
	"append": {
		os.O_APPEND,
		func(f afero.File, data []byte) error { return errorOf(f.Write(data)) },
		func(old, data []byte) []byte { return slices.Concat(old, data) },
	},
	"edit": {
		0,
		func(f afero.File, data []byte) error { return errorOf(f.WriteAt(data[:500], 100)) },
		func(old, data []byte) []byte { return slices.Concat(old[:100], data[:500], old[600:]) },
	},
	"rewrite": {
		os.O_TRUNC,
		func(f afero.File, data []byte) error {
			if err := f.Truncate(0); err != nil {
				return err
			}
			return errorOf(f.WriteAt(data, 0))
		},
		func(_, data []byte) []byte { return data },
	},
}

// try returns the contents that the base has confirmed, and those that it may
// have reached without confirming them.
func (c change) try(z afero.Fs, name string, old []byte) (confirmed, attempted []byte, err error) {
	f, err := z.OpenFile(name, os.O_RDWR|os.O_CREATE|c.flag, 0o644)
	confirmed, attempted = old, old
	for i := 0; i < 2 && err == nil; i++ {
		data := testfs.Data(blockSize+1000, uint64(2+i))
		attempted = c.model(confirmed, data)
		err = c.do(f, data)
		if err == nil {
			err = []func() error{f.Sync, f.Close}[i]()
		}
		if err == nil {
			confirmed = attempted
		}
	}
	if err != nil && f != nil {
		_ = f.Close() // it may report the same, or be the second
	}
	return confirmed, attempted, err
}

// run makes the change to "file" on a base without faults, and returns the new contents.
func (c change) run(t *testing.T, z afero.Fs, old []byte) []byte {
	t.Helper()
	confirmed, _, err := c.try(z, "file", old)
	must(t, err)
	return confirmed
}

func TestTornFileServesItsBlocksAndIsMendedByAChange(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		data := testfs.Data(4*blockSize, 1)
		write(t, z, "log", data[:100])
		must(t, appendTo(z, "log", data[100:]))
		stored, err := afero.ReadFile(base, "log.hzip")
		must(t, err)
		intact := data[:100+3*blockSize]
		for name, c := range changes {
			write(t, base, "log.hzip", stored[:len(stored)-1000])
			got, err := afero.ReadFile(z, "log")
			wantError(t, err, io.ErrUnexpectedEOF)
			if !bytes.Equal(got, intact) {
				t.Fatalf("read %d bytes, want %d", len(got), len(intact))
			}
			f := open(t, z, "log", os.O_WRONLY|c.flag)
			must(t, c.do(f, data), f.Close())
			t.Log(name)
			wantStored(t, base, "log.hzip", c.model(intact, data))
		}
	})
}

func TestDamagedFiles(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		good := codec.Encode(nil, testfs.Data(3*blockSize, 1))
		damaged := slices.Clone(good)
		damaged[len(good)/2]++
		write(t, base, "damaged.hzip", damaged[:len(good)-1])
		write(t, base, "foreign.hzip", []byte("this is something else"))
		write(t, base, "good.hzip", good)
		for i, info := range list(t, z, ".") {
			if want := []int64{blockSize, 0, 3 * blockSize}[i]; info.Size() != want {
				t.Errorf("%s has size %d, want %d", info.Name(), info.Size(), want)
			}
		}
		_, err := afero.ReadFile(z, "damaged")
		wantError(t, err, codec.ErrCorrupt)
		if !strings.HasPrefix(err.Error(), "read damaged: ") {
			t.Error(err)
		}
		wantError(t, errorOf(z.Open("foreign")), codec.ErrHeader)

		// An edit would have to drop the intact block after the damage.
		editor := open(t, z, "damaged", os.O_WRONLY)
		wantError(t, errorOf(editor.WriteString("x")), codec.ErrCorrupt)
		must(t, editor.Close())
		wantFile(t, base, "damaged.hzip", damaged[:len(good)-1])
		wantError(t, appendTo(z, "foreign", []byte("x")), codec.ErrHeader)
		write(t, z, "damaged", []byte("new"))
		wantFile(t, z, "damaged", []byte("new"))
	})
}

func TestAFailedWriterLeavesReadersAlone(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		full := false
		z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
			if full && c.Op == "write" {
				return errBroken
			}
			return nil
		}})
		write(t, z, "file", []byte("old"))
		reader, writer := open(t, z, "file", os.O_RDONLY), open(t, z, "file", os.O_RDWR)
		must(t, errorOf(writer.WriteAt([]byte(" and new"), 3)))
		full = true
		wantError(t, writer.Sync(), errBroken)
		full = false
		wantError(t, errorOf(writer.ReadAt(make([]byte, 1), 0)), errBroken)
		wantStored(t, base, "file.hzip", []byte("old"))
		if got, err := io.ReadAll(reader); string(got) != "old" || err != nil {
			t.Errorf("the reader got %q, %v", got, err)
		}
		must(t, appendTo(z, "file", []byte("er")), reader.Close())
		wantError(t, writer.Close(), errBroken)
		wantFile(t, z, "file", []byte("older"))
	})
}

func TestTwoProcesses(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		other := hzipfs.New(base)
		write(t, z, "file", []byte("1"))
		reader := open(t, z, "file", os.O_RDONLY)
		write(t, other, "file", []byte("2"))
		wantFile(t, z, "file", []byte("2"))
		if got, err := io.ReadAll(reader); string(got) != "1" || err != nil {
			t.Errorf("the reader got %q, %v", got, err)
		}

		// They may take turns, but a writer never overwrites what it has not seen.
		f := open(t, z, "file", os.O_WRONLY|os.O_APPEND)
		must(t, appendTo(other, "file", []byte("3")), errorOf(f.WriteString("4")), f.Sync())
		must(t, f.Truncate(1), appendTo(other, "file", []byte("5")), reader.Close())
		if f.Close() == nil {
			t.Error("a conflict went unnoticed")
		}
		wantFile(t, z, "file", []byte("2345"))
	})
}

func TestReadOnlyBase(t *testing.T) {
	base := afero.NewMemMapFs()
	write(t, hzipfs.New(base), "file", []byte("kept"))
	z := hzipfs.New(afero.NewReadOnlyFs(base))
	for _, name := range []string{"file", "new"} {
		if _, err := z.Create(name); !os.IsPermission(err) {
			t.Errorf("Create gives %v", err)
		}
	}
	wantFile(t, z, "file", []byte("kept"))
}

func TestAnAttachmentIsKeptByAnAppendAndDroppedByAnEdit(t *testing.T) {
	stored := bytes.NewBuffer(slices.Clone(oldStored))
	must(t, attachment.Write(stored, attachment.TarIndex, strings.NewReader("an index"), 8))
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		for name, c := range changes {
			write(t, base, "file.hzip", stored.Bytes())
			wantFile(t, z, "file", oldContents)
			wantStored(t, base, "file.hzip", c.run(t, z, oldContents))
			if after, err := afero.ReadFile(base, "file.hzip"); err != nil || bytes.Contains(after, []byte(attachment.Start)) != (name == "append") {
				t.Errorf("the %s has treated the attachment wrongly, or %v", name, err)
			}
		}
		write(t, base, "file.hzip", stored.Bytes())
		f := open(t, z, "file", os.O_WRONLY)
		must(t, errorOf(f.WriteAt([]byte("more"), int64(len(oldContents)))), f.Close())
		wantStored(t, base, "file.hzip", slices.Concat(oldContents, []byte("more")))
	})
}

func TestStatGivesTheStoredSizeOnceAWriterHasFailed(t *testing.T) {
	base, fault := afero.NewMemMapFs(), error(nil)
	z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
		if c.Op == "rename" {
			return fault
		}
		return nil
	}})
	write(t, z, "file", []byte("old"))
	f := open(t, z, "file", os.O_WRONLY|os.O_TRUNC)
	fault = errBroken
	must(t, errorOf(f.WriteString("longer")))
	wantError(t, f.Sync(), errBroken)
	if info, err := z.Stat("file"); err != nil || info.Size() != 3 {
		t.Errorf("got %v and %v", info, err)
	}
	wantError(t, f.Close(), errBroken)
}
