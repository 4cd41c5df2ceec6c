package codec_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// sizeAfter returns the size of plain in per cent, after a header of some length.
func sizeAfter(t *testing.T, header int, plain []byte, level int) float64 {
	plain = slices.Concat(synth.Text(header, 1), plain)
	stream := codec.Encode(nil, plain, codec.WithLevel(level))
	wantDecode(t, stream, plain)
	return percent(stream, plain)
}

func TestNumbersAreFoundAtAnyPhase(t *testing.T) {
	const n = 4 * blockSize
	little, big := binary.LittleEndian, binary.BigEndian
	for name, test := range map[string]struct {
		plain []byte
		limit float64
	}{
		"float32":                {synth.Weights(n, 1, little), 83.7},
		"big-endian float32":     {synth.Weights(n, 1, big), 83.7},
		"float64 series":         {synth.Series(n, 1, little), 62},
		"big-endian series":      {synth.Series(n, 1, big), 62},
		"int32 counter":          {synth.Counter(n, 1, 16, little), 13.5},
		"big-endian counter":     {synth.Counter(n, 1, 1000, big), 33},
		"mono samples":           {synth.Samples(n, 1, 1, little), 59},
		"stereo samples":         {synth.Samples(n, 1, 2, little), 57},
		"big-endian 5.1":         {synth.Samples(n, 1, 6, big), 52},
		"records of 7 bytes":     {synth.Table(n, 1, 7), 20.3},
		"records of 12 bytes":    {synth.Table(n, 1, 12), 47},
		"records of 32 bytes":    {synth.Table(n, 1, 32), 59.5},
		"like channels":          {synth.Stereo(n, 1, 2), 56},
		"like 24-bit channels":   {synth.Stereo(n, 1, 3), 71.5},
		"all but equal channels": {synth.Twins(n, 1, 2), 45},
		"half-empty records":     {synth.Edges(n, 1), 43},
		"8-bit samples":          {synth.Walks(n, 1, 1), 35},
		"xyz points":             {synth.Walks(n, 1, 12), 26},
		"RGB":                    {synth.Image(n, 1, 700, 3, 1), 36},
		"16-bit grey":            {synth.Image(n, 1, 700, 1, 2), 48.5},
		"float grid":             {synth.Grid(n, 1, 700), 24.5},
	} {
		t.Run(name, func(t *testing.T) {
			flat := sizeAfter(t, 0, test.plain, 2)
			for header := range 8 {
				if got := sizeAfter(t, header, test.plain, 5); got > test.limit || got > flat-5 {
					t.Errorf("after %d bytes: %.1f%%, want at most %.1f%% and well below %.1f%%", header, got, test.limit, flat)
				}
			}
		})
	}
}

func TestRecordsOfEveryWidthAreFound(t *testing.T) {
	for width := 1; width <= 64; width++ {
		// A field's steps take about a byte. Without a prediction it takes nearly three.
		plain, limit := synth.Walks(2*blockSize-201, 1, width), 100*float64((width+3)/4)/float64(width)+4
		for _, level := range []int{5, 7} {
			if got := sizeAfter(t, 2*width+1, plain, level); got > limit {
				t.Errorf("records of %d bytes take %.1f%% at level %d, over %.1f%%", width, got, level, limit)
			}
		}
	}
}

func TestHighLevelsFindRows(t *testing.T) {
	const n = 3 * blockSize
	for name, plain := range map[string][]byte{
		"grey":           synth.Image(n, 1, 333, 1, 1),
		"RGB":            synth.Image(n, 1, 1021, 3, 1),
		"16-bit grey":    synth.Image(n, 1, 640, 1, 2),
		"16-bit RGB":     synth.Image(n, 1, 500, 3, 2),
		"float grid":     synth.Grid(n, 1, 1201),
		"rows of 32 KiB": synth.Grid(n, 1, 8192),
	} {
		without := sizeAfter(t, 15, plain, 6)
		for level := 7; level <= 9; level++ {
			if got := sizeAfter(t, 15, plain, level); got > without*0.9 {
				t.Errorf("%s takes %.1f%% at level %d, and %.1f%% without rows", name, got, level, without)
			}
		}
	}
}

func TestHighLevelsFindRecordsThatAreTooWideForPlanes(t *testing.T) {
	for _, channels := range []int{33, 64, 100, 384, 1000} {
		for header, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian, binary.LittleEndian} {
			plain := synth.Channels(2*blockSize, 1, channels, order)
			if got := sizeAfter(t, header, plain, 7+header); got > 33 {
				t.Errorf("%d channels take %.1f%% at level %d", channels, got, 7+header)
			}
		}
	}
}
