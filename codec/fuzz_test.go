package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/synth"
)

// fuzzLimit keeps inputs that ask for much output from slowing the fuzzer.
var fuzzLimit = codec.WithMaxSize(1 << 20)

func addGoldenSeeds(f *testing.F) {
	for _, file := range slices.Concat(goldenFiles(f, "accept"), goldenFiles(f, "reject")) {
		if len(file.stream) < 2000 {
			f.Add(file.stream)
		}
	}
}

// checkAnyInput holds every way of reading frames against the reference.
func checkAnyInput(t *testing.T, stream []byte) {
	got, err := codec.Decode(nil, stream, fuzzLimit)
	if errors.Is(err, codec.ErrTooLarge) || !bytes.HasPrefix(stream, []byte(codec.Magic)) {
		return
	}
	want, wantErr := reference.Decode(stream)
	wantBytes(t, got, want)
	if (err == nil) != (wantErr == nil) || err != nil && !aboutData(err) {
		t.Fatalf("got %v, and from the reference %v", err, wantErr)
	}
	got, slowErr := io.ReadAll(codec.NewReader(iotest.OneByteReader(bytes.NewReader(stream))))
	wantBytes(t, got, want)
	if (slowErr == nil) != (err == nil) {
		t.Fatalf("byte by byte %v, and at once %v", slowErr, err)
	}

	// Random access sees less, so it may miss a fault, but never a block's check.
	got, atErr := readAllAt(stream, fuzzLimit)
	if err == nil && (atErr != nil || !bytes.Equal(got, want)) ||
		atErr != nil && !aboutData(atErr) && !errors.Is(atErr, codec.ErrTooLarge) {
		t.Fatalf("ReadAt gave %d bytes and %v; Decode %d and %v", len(got), atErr, len(want), err)
	}

	salvaged, salvageErr := codec.Salvage(bytes.NewReader(stream), int64(len(stream)))
	must(t, salvageErr)
	got, salvageErr = io.ReadAll(io.NewSectionReader(salvaged, 0, salvaged.Size()+1))
	wantBytes(t, got, want)
	if (salvageErr == nil) != (err == nil) {
		t.Fatalf("Salvage ends in %v, and Decode in %v", salvageErr, err)
	}

	var recovered bytes.Buffer
	gaps := 0
	recoverErr := codec.Recover(&recovered, bytes.NewReader(stream), func(codec.Gap) { gaps++ }, fuzzLimit)
	if !bytes.HasPrefix(recovered.Bytes(), want) || (err == nil) != (gaps == 0 && recoverErr == nil) {
		t.Fatalf("Recover gave %d bytes, %d gaps and %v; Decode %d and %v", recovered.Len(), gaps, recoverErr, len(want), err)
	}
}

func FuzzFrames(f *testing.F) {
	addGoldenSeeds(f)
	f.Fuzz(checkAnyInput)
}

// FuzzIndex mends the checks of whatever looks like an index and a footer, so
// that forged values reach the code behind them.
func FuzzIndex(f *testing.F) {
	addGoldenSeeds(f)
	f.Fuzz(func(t *testing.T, stream []byte) {
		stream = slices.Clone(stream)
		for end := 27; end <= len(stream); end++ {
			if mark := stream[end-1]; mark != 0xD2 && mark != 0xE1 || stream[end-6] >= 0x40 || stream[end-7] != 0 {
				continue
			}
			copy(stream, withFooter(stream[:end], 0))
			if size := int(binary.LittleEndian.Uint16(stream[end-27:])); size > 4 && size <= end-27 {
				binary.LittleEndian.PutUint32(stream[end-31:], crc32.ChecksumIEEE(stream[end-27-size:end-31]))
			}
		}
		checkAnyInput(t, stream)
	})
}

func FuzzHuffZip(f *testing.F) {
	f.Add(synth.HuffZip([]byte("abracadabra"), 1))
	f.Add(synth.HuffZip([]byte{0, 1, 0, 0, 0, 0, 0, 0}, 2))
	f.Add(synth.HuffZip(synth.Text(300, 1), 3))
	f.Fuzz(func(t *testing.T, file []byte) {
		if bytes.HasPrefix(file, []byte(codec.Magic)) {
			return
		}
		want, wantErr := reference.HuffZip(file)
		got, err := codec.Decode(nil, file)
		if (err == nil) != (wantErr == nil) || err != nil && !aboutData(err) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("got %q and %v; the reference %q and %v", got, err, want, wantErr)
		}
	})
}

func FuzzSearch(f *testing.F) {
	f.Add([]byte("abcabcabc\nabc"), []byte("abcabc"), uint8(2))
	f.Add(bytes.Repeat([]byte("aab\n"), 50), []byte("aa"), uint8(100))
	f.Fuzz(func(t *testing.T, plain, pattern []byte, size uint8) {
		if len(pattern) > 0 {
			stream, _ := chunked(t, plain, 1+int(size))
			checkSearch(t, func() *codec.Reader { return blockByBlock(stream) }, plain, pattern)
		}
	})
}
