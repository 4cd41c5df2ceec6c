package codec_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func openCounting(t *testing.T, stream []byte) (*codec.ReaderAt, *countingSource) {
	source := &countingSource{ReaderAt: bytes.NewReader(stream)}
	z, err := codec.NewReaderAt(source, int64(len(stream)))
	must(t, err)
	return z, source
}

func TestReadAtAgreesWithPlainBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := drawPlain(t, 2*blockSize)
		z := openAt(t, drawStream(t, plain))
		for range 20 {
			offset := int64(rapid.IntRange(0, len(plain)+2).Draw(t, "offset"))
			size := rapid.IntRange(1, len(plain)+2).Draw(t, "size")
			got, want := make([]byte, size), make([]byte, size)
			n, err := z.ReadAt(got, offset)
			wantN, wantErr := bytes.NewReader(plain).ReadAt(want, offset)
			wantError(t, err, wantErr)
			wantBytes(t, got[:n], want[:wantN])

			var copied bytes.Buffer
			written, err := z.WriteRange(&copied, offset, int64(size))
			must(t, err)
			wantBytes(t, copied.Bytes(), want[:wantN])
			wantBytes(t, copied.Bytes(), want[:written])
		}
	})
}

func TestReadAtKeepsItsContract(t *testing.T) {
	plain := synth.Text(3000, 1)
	stream, _ := chunked(t, plain, 700)
	z := openAt(t, stream)
	must(t, iotest.TestReader(io.NewSectionReader(z, 0, z.Size()), plain))
	if _, err := z.ReadAt(make([]byte, 1), -1); err == nil {
		t.Error("a negative offset was accepted")
	}
	_, err := codec.NewReaderAt(bytes.NewReader(stream), int64(len(stream))+1)
	wantError(t, err, io.ErrUnexpectedEOF)
}

func TestWriteRangeReportsFaults(t *testing.T) {
	plain := synth.Text(9*blockSize, 1)
	stream := codec.Encode(nil, plain)
	_, err := openAt(t, stream).WriteRange(&fullDisk{err: errBroken}, 0, math.MaxInt64)
	wantError(t, err, errBroken)

	cut, err := codec.Salvage(bytes.NewReader(stream), int64(len(stream)/2))
	must(t, err)
	var copied bytes.Buffer
	_, err = cut.WriteRange(&copied, 5, math.MaxInt64)
	wantError(t, err, io.ErrUnexpectedEOF)
	wantBytes(t, copied.Bytes(), plain[5:4*blockSize])
}

func TestReadAtInParallel(t *testing.T) {
	plain := synth.Mixed(40*blockSize, 1, 200000)
	z := openAt(t, codec.Encode(nil, plain))
	var readers sync.WaitGroup
	for seed := range uint64(8) {
		readers.Go(func() {
			r := rand.New(rand.NewPCG(seed, 0))
			for range 50 {
				got := make([]byte, r.IntN(1<<r.IntN(21)))
				offset := r.IntN(len(plain) - len(got))
				if _, err := z.ReadAt(got, int64(offset)); err != nil || !bytes.Equal(got, plain[offset:][:len(got)]) {
					t.Errorf("wrong %d bytes at %d: %v", len(got), offset, err)
				}
			}
		})
	}
	readers.Wait()
}

func TestSmallReadsInSequenceReadEachBlockOnce(t *testing.T) {
	plain := synth.Text(5*blockSize, 1)
	stream := codec.Encode(nil, plain)
	z, source := openCounting(t, stream)
	for offset := 0; offset+1000 <= len(plain); offset += 1000 {
		_, err := z.ReadAt(make([]byte, 1000), int64(offset))
		must(t, err)
	}
	if read := source.bytes.Load(); read > int64(len(stream))+2000 {
		t.Errorf("read %d bytes of %d", read, len(stream))
	}
}

func TestSizeTakesOneReadAfterAnyNumberOfAppends(t *testing.T) {
	plain := synth.Text(100*2000, 1)
	stream := codec.Encode(nil, nil)
	for line := range slices.Chunk(plain, 100) {
		stream = appended(t, stream, line)
	}
	z, source := openCounting(t, stream)
	if z.Size() != int64(len(plain)) || source.calls.Load() > 2 { // the other read checks the magic
		t.Errorf("size %d, after %d reads", z.Size(), source.calls.Load())
	}
	checkStream(t, stream, plain)
}

// More frames than the directory keeps marks for.
func TestWorkGrowsLinearlyWithJoinedFrames(t *testing.T) {
	var frames []byte
	for b := range 100 {
		frames = codec.Encode(frames, []byte{byte(b)})
	}
	stream := bytes.Repeat(frames, 1500)
	z, source := openCounting(t, stream)
	got := make([]byte, z.Size())
	_, err := z.ReadAt(got, 0)
	must(t, err)
	for i, b := range got {
		if int(b) != i%100 {
			t.Fatalf("byte %d is %d", i, b)
		}
	}
	if read := source.bytes.Load(); read > 30*int64(len(stream)) {
		t.Errorf("read %d bytes of %d", read, len(stream))
	}
}

func TestCopyRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := drawPlain(t, 2*blockSize)
		from := openAt(t, drawStream(t, plain))
		var out, want bytes.Buffer
		z := codec.NewWriter(&out)
		for range 3 {
			offset := rapid.IntRange(0, len(plain)).Draw(t, "offset")
			n := len(plain) - rapid.IntRange(offset, len(plain)).Draw(t, "left out")
			must(t, z.CopyRange(from, int64(offset), int64(n)))
			want.Write(plain[offset : offset+n])
			_, err := io.MultiWriter(z, &want).Write(rapid.SliceOf(rapid.Byte()).Draw(t, "between"))
			must(t, err)
		}
		must(t, z.Close())
		checkStream(t, out.Bytes(), want.Bytes())
	})
}

func TestCopyRangeDoesNotCodeAgain(t *testing.T) {
	stream := codec.Encode(nil, synth.Mixed(3*blockSize, 1, 5000), codec.WithLevel(9))
	var out bytes.Buffer
	z := codec.NewWriter(&out, codec.WithLevel(1))
	must(t, errors.Join(z.CopyRange(openAt(t, stream), 0, 3*blockSize), z.Close()))
	wantBytes(t, out.Bytes(), stream)

	z.Reset(io.Discard)
	if z.CopyRange(openAt(t, stream), 1, 3*blockSize) == nil || z.Close() == nil {
		t.Error("a range past the end was accepted")
	}
}

func TestCopyRangeMergesSmallBlocksAndKeepsTheirDamage(t *testing.T) {
	plain := synth.Text(3000, 1)
	stream, ends := chunked(t, plain, 100)
	merged := func() []byte {
		var out bytes.Buffer
		z := codec.NewWriter(&out)
		must(t, errors.Join(z.CopyRange(openAt(t, stream), 0, 3000), z.Close()))
		return out.Bytes()
	}
	wantBytes(t, merged(), codec.Encode(nil, plain))

	stream[ends[9]-1]++
	z, got := openAt(t, merged()), make([]byte, 2000)
	_, err := z.ReadAt(got[:1], 950)
	wantError(t, err, codec.ErrCorrupt)
	_, err = z.ReadAt(got, 1000)
	must(t, err)
	wantBytes(t, got, plain[1000:])
}

func TestSalvageServesWhatCameBeforeACut(t *testing.T) {
	plain := synth.Text(900, 1)
	first, ends := chunked(t, plain[:600], 200)
	stream := appended(t, first, plain[600:])
	ends = append(ends, len(stream)-27-14) // less footer and index
	for cut := range len(stream) {
		for _, zeros := range []int{0, len(stream) - cut} {
			if cut == len(first) {
				continue // that is a whole stream
			}
			torn := slices.Concat(stream[:cut], make([]byte, zeros))
			z, err := codec.Salvage(bytes.NewReader(torn), int64(len(torn)))
			must(t, err)
			if bytes.Equal(bytes.TrimRight(torn, "\x00"), first) {
				must(t, z.Err())
				continue
			}
			blocks, _ := slices.BinarySearch(ends, cut+1)
			got, err := io.ReadAll(io.NewSectionReader(z, 0, z.Size()+1))
			if !errors.Is(err, io.ErrUnexpectedEOF) || !errors.Is(z.Err(), io.ErrUnexpectedEOF) ||
				len(got) < []int{0, 200, 400, 600, 900}[blocks] || !bytes.HasPrefix(plain, got) {
				t.Fatalf("cut at %d, with %d zeros: %d bytes and %v", cut, zeros, len(got), err)
			}
		}
	}
}

func TestSalvageTellsDamageFromACut(t *testing.T) {
	stream, ends := chunked(t, synth.Text(900, 1), 300)
	stream[ends[0]+50]++
	z, err := codec.Salvage(bytes.NewReader(stream), int64(len(stream))-1)
	must(t, err)
	if errors.Is(z.Err(), io.ErrUnexpectedEOF) || z.Size() != 300 {
		t.Errorf("got %d bytes and %v", z.Size(), z.Err())
	}
	w := codec.NewWriter(nil)
	w.ResetAppend(io.Discard, z)
	wantError(t, w.Close(), codec.ErrCorrupt)
}
