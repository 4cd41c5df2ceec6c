package codec_test

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestSizeLimits(t *testing.T) {
	for name, test := range map[string]struct {
		plain []byte
		limit int
	}{
		"100 a and one b": {[]byte(strings.Repeat("a", 100) + "b"), 64},
		"noise":           {synth.Noise(1000000, 1), 1000200},
		"odds 4:2:1:1":    {synth.Shuffled([]int{'a': 500000, 250000, 125000, 125000}, 1), 219750},
		"zeros":           {make([]byte, 1000000), 200},
		"text in zeros":   {synth.Sparse(1000000, 1), 60000}, // a bit per byte would be 125,000
	} {
		if got := len(codec.Encode(nil, test.plain)); got > test.limit {
			t.Errorf("%s takes %d bytes, over %d", name, got, test.limit)
		}
	}
}

func TestChangingStatisticsGetSeveralTables(t *testing.T) {
	// Four alphabets of four bytes: two bits a byte apart, four bits together.
	var plain []byte
	for i := range 4 {
		plain = append(plain, synth.Shuffled(append(make([]int, 4*i), 8192, 8192, 8192, 8192), 1)...)
	}
	if got := percent(codec.Encode(nil, plain), plain); got > 25.2 {
		t.Errorf("size is %.1f%%, want 25%%", got)
	}
}

func TestNumbersAreFoundAtAnyPhase(t *testing.T) {
	const n = 4 * blockSize
	little, big := binary.LittleEndian, binary.BigEndian
	for name, test := range map[string]struct {
		plain []byte
		limit float64
	}{
		"float32":             {synth.Weights(n, 1, little), 83.5},
		"big-endian float32":  {synth.Weights(n, 1, big), 83.5},
		"float64 series":      {synth.Series(n, 1, little), 62},
		"big-endian series":   {synth.Series(n, 1, big), 62},
		"int32 counter":       {synth.Counter(n, 1, 16, little), 13},
		"big-endian counter":  {synth.Counter(n, 1, 1000, big), 32.5},
		"mono samples":        {synth.Samples(n, 1, 1, little), 59},
		"stereo samples":      {synth.Samples(n, 1, 2, little), 57},
		"big-endian 5.1":      {synth.Samples(n, 1, 6, big), 52},
		"records of 7 bytes":  {synth.Table(n, 1, 7), 20},
		"records of 12 bytes": {synth.Table(n, 1, 12), 46.5},
		"records of 32 bytes": {synth.Table(n, 1, 32), 59.5},
	} {
		t.Run(name, func(t *testing.T) {
			flat := percent(codec.Encode(nil, test.plain, codec.WithLevel(2)), test.plain)
			for header := range 8 {
				plain := slices.Concat([]byte("a header")[:header], test.plain)
				stream := codec.Encode(nil, plain)
				wantDecode(t, stream, plain)
				if got := percent(stream, plain); got > test.limit || got > flat-5 {
					t.Errorf("after %d bytes: %.1f%%, want at most %.1f%% and well below %.1f%%", header, got, test.limit, flat)
				}
			}
		})
	}
}

func TestHigherLevelsAreNotLarger(t *testing.T) {
	checkLevels(t, synth.Text(8*blockSize, 1))
	checkLevels(t, synth.Sparse(8*blockSize, 1))
	checkLevels(t, synth.Mixed(8*blockSize, 1, 100000))
}

func TestLevelsOutOfRangeAreClamped(t *testing.T) {
	plain := synth.Mixed(blockSize, 1, 10000)
	wantBytes(t, codec.Encode(nil, plain, codec.WithLevel(-1), nil), codec.Encode(nil, plain))
	wantBytes(t, codec.Encode(nil, plain, codec.WithLevel(22)), codec.Encode(nil, plain, codec.WithLevel(9)))
}
