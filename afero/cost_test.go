package hzipfs_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"sync"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

// traffic counts calls and bytes for each kind of call.
type traffic struct {
	sync.Mutex
	calls, bytes map[string]int
}

func metered(base afero.Fs, opts ...hzipfs.Option) (*hzipfs.Fs, *traffic) {
	t := &traffic{calls: map[string]int{}, bytes: map[string]int{}}
	return hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
		t.Lock()
		defer t.Unlock()
		t.calls[c.Op]++
		t.bytes[c.Op] += c.Size
		return nil
	}}, opts...), t
}

func (m *traffic) atMost(t *testing.T, what string, read, written int) {
	t.Helper()
	if m.bytes["read"] > read || m.bytes["write"] > written {
		t.Errorf("%s moved %v", what, m.bytes)
	}
	clear(m.bytes)
}

func TestWorkFollowsWhatIsAsked(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		z, used := metered(base)
		data := testfs.Data(20*blockSize, 1)
		write(t, z, "file", data)
		stored := used.bytes["write"]
		used.atMost(t, "writing", 0, len(codec.Encode(nil, data)))

		infos := list(t, z, ".")
		used.atMost(t, "listing", 0, 0)
		if infos[0].Size() != int64(len(data)) {
			t.Errorf("the size is %d", infos[0].Size())
		}
		used.atMost(t, "asking for a size", 1000, 0)

		f := open(t, z, "file", os.O_RDWR|os.O_APPEND)
		must(t, errorOf(f.ReadAt(make([]byte, 4096), 7*blockSize+5)))
		used.atMost(t, "a small read", stored/20+3000, 0)
		must(t, errorOf(io.CopyBuffer(struct{ io.Writer }{io.Discard}, struct{ io.Reader }{f}, make([]byte, 999))))
		used.atMost(t, "small reads in sequence", stored, 0)

		for range 100 {
			must(t, errorOf(f.WriteString("a line\n")), f.Sync(), appendTo(z, "file", []byte("another\n")))
			used.atMost(t, "two appends", 3000, 200)
		}
		must(t, f.Close(), errorOf(z.Stat("file")))
		used.atMost(t, "the first Stat after appends", 40000, 0)
		must(t, errorOf(z.Stat("file")))
		used.atMost(t, "the next Stat", 1000, 0)
	})
}

func TestAnEditCopiesTheOtherBlocks(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		data := testfs.Data(3*blockSize, 1)
		write(t, hzipfs.New(base, hzipfs.WithLevel(9)), "file", data)
		best := codec.Encode(nil, data, codec.WithLevel(9))
		wantFile(t, base, "file.hzip", best)

		f := open(t, hzipfs.New(base, hzipfs.WithLevel(1)), "file", os.O_WRONLY)
		must(t, errorOf(f.WriteAt([]byte("edit"), 10)), f.Close())
		copy(data[10:], "edit")
		wantStored(t, base, "file.hzip", data)
		stored, err := afero.ReadFile(base, "file.hzip")
		must(t, err)
		for _, at := range []int{len(best) / 2, len(best) * 5 / 6} {
			if block := best[at-1000 : at+1000]; !bytes.Contains(stored, block) || bytes.Contains(codec.Encode(nil, data, codec.WithLevel(1)), block) {
				t.Errorf("the block at %d was coded again, or the test cannot tell", at)
			}
		}
	})
}

func TestMemoryIsBounded(t *testing.T) {
	const size = 128 << 20
	t.Chdir(t.TempDir())
	z, chunk := hzipfs.New(afero.NewOsFs()), bytes.Repeat([]byte("ab"), blockSize/2)
	checkHeap := func(what string, limit uint64) {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		if stats.HeapAlloc > limit {
			t.Errorf("%s holds %d bytes", what, stats.HeapAlloc)
		}
	}
	var before runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)

	f := open(t, z, "file", os.O_RDWR|os.O_CREATE)
	for range size / blockSize {
		must(t, errorOf(f.Write(chunk)))
	}
	checkHeap("streaming", before.HeapAlloc+4<<20)
	for at := int64(size - blockSize); at > 0; at -= blockSize {
		must(t, errorOf(f.WriteAt([]byte("edit"), at)))
	}
	checkHeap("editing", before.HeapAlloc+24<<20)
	must(t, f.Close())

	f = open(t, z, "file", os.O_RDONLY)
	got := make([]byte, 8)
	for at := int64(blockSize); at < size; at += blockSize {
		must(t, errorOf(f.ReadAt(got, at-2)))
		if string(got) != "abeditab" {
			t.Fatalf("at %d: %q", at, got)
		}
	}
	must(t, f.Close())
	wantNames(t, afero.NewOsFs(), ".", "file.hzip")
}

func TestListedSizesSurviveChanges(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		must(t, z.Mkdir("dir", 0o755))
		for _, name := range []string{"dir/a", "dir/b", "dir/c", "dir/d"} {
			write(t, z, name, []byte("12345"))
		}
		infos := list(t, z, "dir")
		must(t, z.Remove("dir/a"), appendTo(z, "dir/b", []byte("6")), z.Rename("dir/b", "dir/c"), z.Rename("dir", "moved"))
		for _, info := range infos {
			if info.Size() != 5 {
				t.Errorf("%s has size %d", info.Name(), info.Size())
			}
		}
	})
}

func TestEditsAtALevelWithMatches(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		z, want := hzipfs.New(base, hzipfs.WithLevel(7)), bytes.Repeat([]byte("the same line, again and again\n"), 15000)
		write(t, z, "file", want)
		f := open(t, z, "file", os.O_RDWR)
		must(t, errorOf(f.WriteAt([]byte("an edit"), 128<<10-3)), f.Truncate(400000), f.Close(), appendTo(z, "file", []byte("the end")))
		copy(want[128<<10-3:], "an edit")
		wantFile(t, z, "file", append(want[:400000], "the end"...))
		if info, err := base.Stat("file.hzip"); err != nil || info.Size() > 2000 {
			t.Errorf("the stored file has lost its matches: %v, %v", info, err)
		}
	})
}

func TestEditsKeepTheLongBlocksThatTheyDoNotTouch(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		const period = 200_000 // further than a short block reaches
		unit := make([]byte, period)
		must(t, errorOf(rand.NewChaCha8([32]byte{}).Read(unit)))
		want := bytes.Repeat(unit, 16)
		write(t, hzipfs.New(base, hzipfs.WithLevel(codec.LevelRepeats)), "file", want)

		z := hzipfs.New(base) // whose level finds no repeats
		f := open(t, z, "file", os.O_RDWR)
		must(t, errorOf(f.WriteAt([]byte("an edit"), 1<<20+blockSize-3)), f.Close())
		copy(want[1<<20+blockSize-3:], "an edit")
		wantFile(t, z, "file", want)
		if info, err := base.Stat("file.hzip"); err != nil || info.Size() > 1<<20+3*period {
			t.Errorf("more than one block was coded again: %v, %v", info, err)
		}
	})
}
