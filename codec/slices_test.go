package codec_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func written(t tester, plain []byte, opts ...codec.Option) []byte {
	var out bytes.Buffer
	z := codec.NewWriter(&out, opts...)
	_, err := z.Write(plain)
	must(t, errors.Join(err, z.Close()))
	return out.Bytes()
}

func TestEncodeGivesAWritersBytesWhateverRoomItHas(t *testing.T) {
	source := synth.Mixed(12*blockSize, 1, 2*blockSize)
	rapid.Check(t, func(t *rapid.T) {
		plain := source[rapid.IntRange(0, len(source)).Draw(t, "start"):]
		plain = plain[:rapid.IntRange(0, len(plain)).Draw(t, "size")]
		opts := []codec.Option{codec.WithLevel(rapid.IntRange(1, 6).Draw(t, "level")), codec.WithConcurrency(1)}
		dst := slices.Grow([]byte("before"), rapid.SampledFrom([]int{0, len(plain) / 2, len(plain) + 1000}).Draw(t, "room"))
		wantBytes(t, codec.Encode(dst, plain, opts...), append([]byte("before"), written(t, plain, opts...)...))
	})
}

func TestEncodeEndsASpanBetweenBatchesThatItCodesInPlace(t *testing.T) {
	const blocksInASpan = 4096
	plain, one := make([]byte, (blocksInASpan+9)*blockSize), codec.WithConcurrency(1)
	wantBytes(t, codec.Encode(make([]byte, 0, 1<<20), plain, one), written(t, plain, one))
}
