package codec

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A blockCounter is a stream of huge blocks. It counts the reads of whole blocks, each of which is then decoded.
type blockCounter struct {
	stored  []byte
	blocks  atomic.Int64
	onBlock func() error
}

const hugeBlocks, smallRead = 20, 64 << 10

var hugeStream = sync.OnceValues(func() (plain, stored []byte) {
	for seed := range uint64(hugeBlocks) {
		plain = append(plain, bytes.Repeat(synth.Noise(smallRead, seed), block.MaxHugeSize/smallRead)...)
	}
	return plain, Encode(nil, plain, WithLevel(8))
})

func (c *blockCounter) ReadAt(p []byte, offset int64) (int, error) {
	if len(p) > smallRead {
		c.blocks.Add(1)
		if c.onBlock != nil {
			if err := c.onBlock(); err != nil {
				return 0, err
			}
		}
	}
	return bytes.NewReader(c.stored).ReadAt(p, offset)
}

func openHuge(t testing.TB) (*ReaderAt, *blockCounter) {
	_, stored := hugeStream()
	source := &blockCounter{stored: stored}
	z, err := NewReaderAt(source, int64(len(stored)), WithConcurrency(1))
	if err != nil {
		t.Fatal(err)
	}
	source.blocks.Store(0)
	return z, source
}

func checkRead(t testing.TB, z *ReaderAt, p []byte, offset int) {
	plain, _ := hugeStream()
	if _, err := z.ReadAt(p, int64(offset)); err != nil || !bytes.Equal(p, plain[offset:][:len(p)]) {
		t.Errorf("at %d: other bytes, or %v", offset, err)
	}
}

func (c *blockCache) count() int {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return len(c.blocks)
}

func TestReadersThatTakeTurnsKeepTheirBlocks(t *testing.T) {
	const readers, size = 16, block.MaxHugeSize
	for name, c := range map[string]struct {
		areClones           bool
		first, apart, turns int
		mostDecoded         int64
	}{
		"from the starts of blocks": {false, 0, size, size / smallRead, readers},
		"all from the start":        {false, 0, 0, 2 * size / smallRead, 2},
		"from mid-block":            {false, 1000, size, 40, 2 * readers},
		"clones from mid-block":     {true, 1000, size, 40, readers},
		"clones into the next":      {true, size - 20*smallRead - 7, size, 40, 2 * readers},
	} {
		z, source := openHuge(t)
		var all [readers]*ReaderAt
		for i := range all {
			if all[i] = z; c.areClones {
				all[i] = z.Clone()
			}
		}
		p := make([]byte, smallRead)
		for turn := range c.turns {
			for i, reader := range all {
				checkRead(t, reader, p, c.first+i*c.apart+turn*smallRead)
			}
		}
		if decoded := source.blocks.Load(); decoded > c.mostDecoded {
			t.Errorf("%s: %d blocks were decoded, want %d", name, decoded, c.mostDecoded)
		}
		for _, reader := range all {
			reader.Release()
		}
		if kept := z.cache.count(); kept > cachedBytes/size {
			t.Errorf("%s: %d blocks are left", name, kept)
		}
		if z.Release(); z.cache.count() > 0 {
			t.Errorf("%s: blocks are left after Release", name)
		}
	}
}

func TestOneReaderAndRandomReadsTakeLittleMemory(t *testing.T) {
	z, _ := openHuge(t)
	p, r := make([]byte, smallRead), rand.New(rand.NewPCG(1, 2))
	for offset := 0; offset < 3*block.MaxHugeSize; offset += smallRead {
		if checkRead(t, z, p, offset); z.cache.count() > 1 {
			t.Fatalf("a reader in order has %d blocks", z.cache.count())
		}
	}
	for range 60 { // a header, and then what it describes
		offset := r.IntN(hugeBlocks)*block.MaxHugeSize + 1 + r.IntN(1<<20)
		checkRead(t, z, p[:100], offset)
		if checkRead(t, z, p, offset+100); z.cache.count() > cachedBytes/block.MaxHugeSize {
			t.Fatalf("random reads have %d blocks", z.cache.count())
		}
	}
}

func TestAnIdleReaderLosesItsBlock(t *testing.T) {
	hugeStream()
	synctest.Test(t, func(t *testing.T) {
		z, source := openHuge(t)
		idle, busy, p := z.Clone(), z.Clone(), make([]byte, 10)
		checkRead(t, idle, p, 5)
		for i := range 6 {
			checkRead(t, busy, p, block.MaxHugeSize+i*len(p))
			time.Sleep(idleTime/2 + 1)
		}
		if kept, decoded := z.cache.count(), source.blocks.Load(); kept != 1 || decoded != 2 {
			t.Errorf("%d blocks are kept, and %d were decoded", kept, decoded)
		}
		time.Sleep(2 * idleTime)
		if z.cache.count() > 0 || len(z.cache.cursors.owned) > 0 {
			t.Error("a block or a cursor is left")
		}
	})
}

func TestReadersOfOneBlockDecodeItOnce(t *testing.T) {
	hugeStream()
	for name, firstRead := range map[string]func() error{
		"works":  func() error { return nil },
		"fails":  func() error { return io.ErrClosedPipe },
		"panics": func() error { panic(io.ErrClosedPipe) },
	} {
		synctest.Test(t, func(t *testing.T) {
			z, source := openHuge(t)
			source.onBlock = func() error {
				if time.Sleep(time.Second); source.blocks.Load() == 1 {
					return firstRead()
				}
				return nil
			}
			var failures atomic.Int64
			var readers sync.WaitGroup
			for i := range 5 {
				readers.Go(func() {
					err := io.ErrClosedPipe
					defer func() {
						if _ = recover(); errors.Is(err, io.ErrClosedPipe) {
							failures.Add(1)
						}
					}()
					_, err = z.ReadAt(make([]byte, 10), int64(1000*i))
				})
			}
			readers.Wait()
			if decoded := source.blocks.Load(); decoded != 1+failures.Load() || failures.Load() > 1 || (name == "works") != (decoded == 1) {
				t.Errorf("if the first read %s, the block is read %d times, and %d readers fail", name, decoded, failures.Load())
			}
			z.Release()
		})
	}
}

func allocatedBy(do func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

// Each reader has a section of two blocks of text, which starts in mid-block.
func BenchmarkReadersThatTakeTurns(b *testing.B) {
	const readers, section, size = 16, 2 * block.MaxHugeSize, 32 << 10
	const turns = section / size
	stored := bytes.Repeat(Encode(nil, synth.Prose(section, 1), WithLevel(8)), readers+1)
	var times [2]time.Duration
	p := make([]byte, size)
	for b.Loop() {
		for order := range times {
			z, err := NewReaderAt(bytes.NewReader(stored), int64(len(stored)), WithConcurrency(1))
			start := time.Now()
			for i := 0; i < readers*turns && err == nil; i++ {
				reader, turn := i/turns, i%turns
				if order == 1 {
					reader, turn = i%readers, i/readers
				}
				_, err = z.ReadAt(p, int64(reader*section+1000+turn*size))
			}
			if err != nil {
				b.Fatal(err)
			}
			times[order] += time.Since(start)
			z.Release()
		}
	}
	b.ReportMetric(float64(times[1])/float64(times[0]), "x-one-after-another")
}

func TestDecodeAllocatesLittleMoreThanItsResult(t *testing.T) {
	for name, plain := range map[string][]byte{"prose": synth.Prose(5<<20, 1), "zeros": make([]byte, 21<<20)} {
		stored := Encode(nil, plain)
		decode := func() {
			if got, err := Decode(nil, stored, WithConcurrency(1)); err != nil || !bytes.Equal(got, plain) {
				t.Errorf("%s: other bytes, or %v", name, err)
			}
		}
		decode()
		if allocated := allocatedBy(decode); allocated > len(plain)*13/10 {
			t.Errorf("%s: %d bytes are allocated for %d", name, allocated, len(plain))
		}
		stored[len(stored)/100] ^= 1
		if allocated := allocatedBy(func() { _, _ = Decode(nil, stored, WithConcurrency(1)) }); allocated > 4<<20+16*len(stored) {
			t.Errorf("%s: %d damaged bytes have claimed %d", name, len(stored), allocated)
		}
	}
}

// The peer has a buffer.
func BenchmarkDecodeWithoutABuffer(b *testing.B) {
	plain := synth.Prose(16<<20, 1)
	stored := Encode(nil, plain)
	var times [2]time.Duration
	for b.Loop() {
		for i, dst := range [][]byte{nil, plain[:0]} {
			start := time.Now()
			if _, err := Decode(dst, stored, WithConcurrency(1)); err != nil {
				b.Fatal(err)
			}
			times[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(times[0])/float64(times[1]), "x-with-a-buffer")
}
