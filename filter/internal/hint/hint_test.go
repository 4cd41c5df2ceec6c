package hint

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func repeats(size int) []byte { return bytes.Repeat(noise(1000), size/1000) }

func asFile(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func TestSamplesStandForTheWholeInput(t *testing.T) {
	for name, c := range map[string]struct {
		data        []byte
		least, most float64
	}{
		"repeats":         {repeats(smallestInput + 1000), 0.9, 1},
		"a tiny input":    {repeats(smallestInput - 1000), 0, 0},
		"repeats at last": {slices.Concat(noise(10<<20), repeats(30<<20)), 0.55, 0.85},
		"repeats first":   {slices.Concat(repeats(3<<20), noise(37<<20)), 0.05, 0.25},
	} {
		var file, stream Sampler
		file.AddFile(asFile(c.data))
		for piece := range slices.Chunk(c.data, 10240) {
			_, _ = stream.Write(piece)
		}
		if saving := file.Saving(); saving < c.least || saving > c.most || stream.Saving() != saving {
			t.Errorf("%s: a file gives %.2f, and a stream %.2f", name, saving, stream.Saving())
		}
		if len(stream.samples) > maxSamples {
			t.Errorf("%s: %d samples", name, len(stream.samples))
		}
	}
}

func TestRepeatsBetweenFilesDoNotCount(t *testing.T) {
	var s Sampler
	for range 1000 {
		s.AddFile(asFile(noise(1000)))
	}
	if saving := s.Saving(); saving > 0.01 {
		t.Errorf("the saving is %.2f", saving)
	}
}
