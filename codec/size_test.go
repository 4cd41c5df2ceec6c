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

func TestEachBlockGetsTheKindThatSuitsIt(t *testing.T) {
	prose, weights := synth.Prose(2*blockSize, 1), synth.Weights(2*blockSize, 1, binary.LittleEndian)
	size := func(plain []byte, level int) int { return len(codec.Encode(nil, plain, codec.WithLevel(level))) }
	if both, apart := size(slices.Concat(prose, weights), 7), size(prose, 7)+size(weights, 6); both > apart {
		t.Errorf("together they take %d bytes, and apart %d", both, apart)
	}
	if with, without := size(prose, 7), size(prose, 6); with > without*4/5 {
		t.Errorf("prose takes %d bytes with matches, and %d without", with, without)
	}
}

func TestLevelsOutOfRangeAreClamped(t *testing.T) {
	plain := synth.Mixed(blockSize, 1, 10000)
	wantBytes(t, codec.Encode(nil, plain, codec.WithLevel(-1), nil), codec.Encode(nil, plain))
	wantBytes(t, codec.Encode(nil, plain, codec.WithLevel(22)), codec.Encode(nil, plain, codec.WithLevel(9)))
}
