package hzipfs_test

import (
	"bytes"
	"io"
	"os"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

const hugeBlock, manyHandles = 4 << 20, 40

// A meteredFs counts the bytes that are read from its files at an offset.
type meteredFs struct {
	afero.Fs
	read atomic.Int64
}

type meteredFile struct {
	afero.File
	fs *meteredFs
}

func (m *meteredFs) Open(name string) (afero.File, error) { return m.OpenFile(name, os.O_RDONLY, 0) }

func (m *meteredFs) OpenFile(name string, flag int, mode os.FileMode) (afero.File, error) {
	f, err := m.Fs.OpenFile(name, flag, mode)
	if err != nil {
		return nil, err
	}
	return meteredFile{f, m}, nil
}

func (f meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	f.fs.read.Add(int64(len(p)))
	return f.File.ReadAt(p, offset)
}

// withHugeBlocks returns a file system whose "file" has so many blocks of level 8, each of which holds the same bytes.
func withHugeBlocks(t testing.TB, count int) (z *hzipfs.Fs, base *meteredFs, block []byte, storedSize int64) {
	block = bytes.Repeat(testfs.Data(hugeBlock/16, 1), 16)
	stored := bytes.Repeat(codec.Encode(nil, block, codec.WithLevel(8)), count)
	base = &meteredFs{Fs: afero.NewMemMapFs()}
	write(t, base, "file.hzip", stored)
	return hzipfs.New(base), base, block, int64(len(stored))
}

// readInTurns gives each handle a block of its own, and reads so many bytes of that at each turn.
func readInTurns(t testing.TB, z afero.Fs, block []byte, turn int) error {
	const start = 1000
	var handles [manyHandles]afero.File
	for i := range handles {
		handles[i] = open(t, z, "file", os.O_RDONLY)
		must(t, errorOf(handles[i].Seek(int64(i*hugeBlock+start), io.SeekStart)))
	}
	p := make([]byte, 32<<10)
	for offset := start; offset < hugeBlock; offset += turn {
		for _, f := range handles {
			for at := offset; at < min(offset+turn, hugeBlock); at += len(p) {
				want := block[at:min(at+len(p), hugeBlock)]
				if _, err := io.ReadFull(f, p[:len(want)]); err != nil || !bytes.Equal(p[:len(want)], want) {
					t.Fatalf("at %d: other bytes, or %v", at, err)
				}
			}
		}
	}
	for _, f := range handles {
		must(t, f.Close())
	}
	return nil
}

func TestHandlesThatTakeTurnsDecodeEachBlockOnce(t *testing.T) {
	z, base, block, storedSize := withHugeBlocks(t, manyHandles)
	must(t, readInTurns(t, z, block, 1<<20))
	if read := base.read.Load(); read < storedSize || read > storedSize*3/2 {
		t.Errorf("%d bytes were read of %d", read, storedSize)
	}
}

func TestAClosedFileGivesItsBlockBack(t *testing.T) {
	const rounds = 20
	z, _, _, _ := withHugeBlocks(t, 1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range rounds {
		f := open(t, z, "file", os.O_RDONLY)
		must(t, errorOf(f.Read(make([]byte, 4<<10))))
		must(t, f.Close())
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > rounds*hugeBlock*2/3 {
		t.Errorf("%d rounds have allocated %d bytes", rounds, allocated)
	}
}

// The peer is the same handles, one after another.
func BenchmarkHandlesThatTakeTurns(b *testing.B) {
	z, base, block, _ := withHugeBlocks(b, manyHandles)
	versus(b, base, func() error { return readInTurns(b, z, block, 32<<10) }, func() error { return readInTurns(b, z, block, hugeBlock) })
}
