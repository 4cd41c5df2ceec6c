package codec_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// synctest.Test fails if a goroutine that was started inside it is left blocked.
func TestDroppedValuesLeaveNoGoroutine(t *testing.T) {
	plain := synth.Text(20*blockSize, 1)
	stream, threads := codec.Encode(nil, plain), codec.WithConcurrency(4)
	synctest.Test(t, func(t *testing.T) {
		_, err := codec.NewWriter(io.Discard, threads).Write(plain)
		must(t, err)
		_, err = codec.NewReader(bytes.NewReader(stream), threads).Read(make([]byte, 10))
		must(t, err)
		_, err = codec.NewReader(bytes.NewReader(stream), threads).WriteTo(&fullDisk{room: 9 * blockSize, err: errBroken})
		wantError(t, err, errBroken)
	})
}

type slowWriter struct{}

func (slowWriter) Write(p []byte) (int, error) {
	time.Sleep(time.Hour)
	return len(p), nil
}

func TestPollingLetsAFakeClockAdvance(t *testing.T) {
	stream := codec.Encode(nil, synth.Text(8*blockSize, 1))
	z, err := codec.NewReaderAt(bytes.NewReader(stream), int64(len(stream)), codec.WithConcurrency(2))
	must(t, err)
	for range 3 { // pooled state must not belong to one bubble
		synctest.Test(t, func(t *testing.T) {
			_, err := z.WriteRange(slowWriter{}, 0, z.Size())
			must(t, err)
		})
	}
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func allocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestManyOpenWritersHoldLittle(t *testing.T) {
	plain, before := synth.Text(1000, 1), heapInUse()
	writers := make([]*codec.Writer, 1000)
	for i := range writers {
		writers[i] = codec.NewWriter(io.Discard)
		_, err := writers[i].Write(plain)
		must(t, err)
		if i%2 == 0 {
			must(t, writers[i].Flush())
		}
	}
	if held := heapInUse() - before; held > 8<<20 {
		t.Errorf("1,000 writers hold %d bytes", held)
	}
	runtime.KeepAlive(writers)
}

func TestNoAllocationOnceWarm(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("under the race detector, pools drop what they are given")
	}
	plain, one := synth.Mixed(16*blockSize, 1, 200000), codec.WithConcurrency(1)
	stream := codec.Encode(nil, plain)
	source, room := new(bytes.Reader), make([]byte, 0, len(plain))
	w, r := codec.NewWriter(nil, one), codec.NewReader(nil, one)
	at, err := codec.NewReaderAt(bytes.NewReader(stream), int64(len(stream)), one)
	must(t, err)
	for name, run := range map[string]func() error{
		"Encode": func() error {
			if !bytes.Equal(codec.Encode(room, plain, one), stream) {
				return errors.New("Encode gives other bytes when it reuses its buffers")
			}
			return nil
		},
		"Decode": func() error { _, err := codec.Decode(room, stream, one); return err },
		"ReadAt": func() error { _, err := at.ReadAt(room[:len(plain)], 0); return err },
		"Writer": func() error {
			w.Reset(io.Discard)
			_, _ = w.Write(plain) // Close repeats its error
			return w.Close()
		},
		"Reader": func() error {
			source.Reset(stream)
			r.Reset(source)
			_, err := r.WriteTo(io.Discard)
			return err
		},
	} {
		// The count includes other goroutines, such as the timers that free the blocks of earlier tests' readers.
		allocations := math.Inf(1)
		for try := 0; try < 20 && allocations > 0; try++ {
			allocations = testing.AllocsPerRun(10, func() { must(t, run()) })
		}
		if allocations > 0 {
			t.Errorf("%s allocates %v times for 16 blocks", name, allocations)
		}
	}
}

type blockingWriter struct {
	arrived *sync.WaitGroup
	release chan struct{}
	once    sync.Once
}

func (w *blockingWriter) Write(p []byte) (int, error) {
	w.once.Do(w.arrived.Done)
	<-w.release
	return len(p), nil
}

func TestWritersThatWaitHoldNoEncoder(t *testing.T) {
	const writers = 40
	plain, before := synth.Prose(blockSize, 1), heapInUse()
	var arrived, done sync.WaitGroup
	arrived.Add(writers)
	release := make(chan struct{})
	for range writers {
		done.Go(func() {
			z := codec.NewWriter(&blockingWriter{arrived: &arrived, release: release}, codec.WithLevel(codec.LevelSmallest))
			_, _ = z.Write(plain) // the destination does not fail
			_ = z.Close()
		})
	}
	arrived.Wait()
	runtime.GC() // with the one in heapInUse, that empties the pools
	held := heapInUse() - before
	close(release)
	done.Wait()
	if held > writers*3*blockSize {
		t.Errorf("each writer holds %d bytes", held/writers)
	}
}
