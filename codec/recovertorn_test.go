package codec_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func isMaybeNested(gap codec.Gap) bool { return gap.MaybeNested }

// tornFrames are cut in a raw and in a long block, whose missing part is longer than a few lines.
func tornFrames(t *testing.T) map[string][]byte {
	long, _ := inLongBlocks(t, farRepeats(3*blockSize))
	return map[string][]byte{"raw": codec.Encode(nil, synth.Noise(blockSize, 1))[:5000], "long": long[:5000]}
}

func TestRecoverFindsFramesBehindATornBlock(t *testing.T) {
	lines, text := bytes.Repeat(frameOf("a line\n"), 50), bytes.Repeat([]byte("a line\n"), 50)
	for kind, torn := range tornFrames(t) {
		for name, c := range map[string]struct {
			before, after []byte
			isInDoubt     bool
		}{
			"up to the end":                   {},
			"in a log":                        {before: frameOf("")},
			"with padding":                    {after: make([]byte, 99)},
			"and another tear":                {after: torn, isInDoubt: true},
			"and a torn header":               {after: torn[:2], isInDoubt: true},
			"in a log that ends in more junk": {before: frameOf(""), after: []byte("junk"), isInDoubt: true},
		} {
			got, gaps := recoverAll(t, slices.Concat(c.before, torn, lines, c.after))
			if !bytes.Equal(got, text) || slices.ContainsFunc(gaps, isMaybeNested) != c.isInDoubt {
				t.Errorf("%s, %s: %d bytes of %d, and the gaps %+v", kind, name, len(got), len(text), gaps)
			}
		}
	}
}

func TestRecoverLeavesOutAFrameInsideACutArchive(t *testing.T) {
	archive := slices.Concat(synth.Noise(3000, 1), frameOf("a member"), synth.Noise(blockSize, 2))
	got, _ := recoverAll(t, codec.Encode(nil, archive)[:9000])
	wantBytes(t, got, nil)
}

// The size that a torn block claims can end exactly on an item of the next frame, with the right position.
func TestRecoverAfterEveryTearBeforeAFrameOfTheSameBlockSizes(t *testing.T) {
	torn, ends := chunked(t, synth.Noise(800, 1), 400)
	for _, size := range []int{400, 800} {
		want := synth.Text(size, 1)
		next, _ := chunked(t, want, 400)
		for cut := range ends[0] - 1 {
			if got, gaps := recoverAll(t, slices.Concat(torn[:cut], next)); !bytes.Equal(got, want) {
				t.Errorf("cut at %d: %d bytes of %d, with the gaps %+v", cut, len(got), size, gaps)
			}
		}
	}
}

// A later frame's footer has a position like any item of the torn frame.
func TestRecoverKeepsSmallFramesBetweenATearAndADamagedFrame(t *testing.T) {
	damaged := codec.Encode(nil, synth.Text(9000, 1))
	damaged[0], damaged[6] = 1, 0xFF
	got, _ := recoverAll(t, slices.Concat(frameOf("torn")[:9], frameOf("kept"), damaged))
	if !bytes.HasPrefix(got, []byte("kept")) {
		t.Errorf("got %.20q", got)
	}
}

func TestRecoverStopsAtTheLimitEvenWithoutOutput(t *testing.T) {
	stream, ends := chunked(t, make([]byte, 40*blockSize), blockSize)
	for _, end := range ends {
		stream[end-1]++
	}
	err := codec.Recover(io.Discard, bytes.NewReader(stream[:ends[38]+10]), func(codec.Gap) {}, codec.WithMaxSize(blockSize))
	wantError(t, err, codec.ErrTooLarge)
}
