package masked

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

const blockSize = 128 << 10

func describe(masks []Found) string {
	var all []string
	for _, m := range masks {
		text := fmt.Sprintf("fill %X", m.Fill)
		if m.Repeats {
			text = "repeats"
		}
		text += fmt.Sprintf(" of %d at %d", m.Size, m.Head)
		if m.IsSure {
			text += ", sure"
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

func TestTheMaskIsFound(t *testing.T) {
	noise := func() []byte { return synth.Noise(blockSize, 1) }
	notATime := binary.LittleEndian.AppendUint64(nil, 1<<63)
	times := func() []byte { return synth.Numbers{Size: 8}.Multiples(blockSize, 1, 50, 17e17, 1e6+1) }
	var steps []byte
	for i := range uint64(blockSize / 8) {
		steps = binary.LittleEndian.AppendUint64(steps, i/20*(1<<52+12345))
	}
	for _, c := range []struct {
		name string
		data []byte
		size int
		want string
	}{
		{"noise", noise(), 4, ""},
		{"text", synth.Prose(blockSize, 1), 1, ""},
		{"a few gaps among small elements", synth.WithGaps(noise(), 1, []byte{1, 2}, 8), 2, ""},
		{"as few among large ones", synth.WithGaps(noise(), 1, notATime, 10), 8, "fill 8000000000000000 of 8 at 0"},
		{"gaps after steady high bytes", synth.WithGaps(times(), 1, notATime, 10)[3:], 8, "fill 8000000000000000 of 8 at 5"},
		{"a background", synth.WithBorder(noise(), 1, []byte{1, 2, 3}, 50, 25, 9)[1:], 3, "fill 30201 of 3 at 2, sure"},
		{"a border of rows of 1 KiB", synth.WithBorder(noise(), 1, []byte{1, 2}, 512, 300, 0), 2, "fill 201 of 2 at 0, sure"},
		{"a background of single bytes", synth.WithBorder(noise(), 1, []byte{7}, 50, 25, 9), 1, "fill 7 of 1 at 0"},
		{"little else", synth.WithBorder(noise(), 1, []byte{7}, 50, 45, 5), 1, "fill 7 of 1 at 0, sure"},
		{"zeros that lie in no runs", synth.WithGaps(noise(), 1, []byte{0}, 50), 1, ""},
		{"a few repeats", synth.Held(blockSize, 1, noise(), 4, 2)[: blockSize/2 : blockSize/2], 2, ""},
		{"values that are held a little", synth.Held(blockSize, 1, noise(), 4, 3)[2:], 4, "repeats of 4 at 2"},
		{"values that are held long", steps[5:], 8, "repeats of 8 at 3, sure"},
		{"runs of single bytes", synth.Regions(blockSize, 1), 2, "repeats of 1 at 0, sure"},
		{"too little to search", bytes.Repeat(notATime, MinBlock/8-1), 8, ""},
	} {
		if got := describe(new(Finder).Find(nil, kernel.Best(), c.data, c.size)); got != c.want {
			t.Errorf("%s: found %q, want %q", c.name, got, c.want)
		}
	}
}

func TestABitmapIsMaskedOnlyIfMostOfItsBytesAreAlike(t *testing.T) {
	const n = 1000
	for want, bitmap := range map[Mask][]byte{
		{}:                        synth.WithGaps(synth.Noise(n, 1), 1, []byte{0}, 50),
		{Masking: bitmapMasks[0]}: synth.WithGaps(synth.Noise(n, 1), 1, []byte{0}, 80),
		{Masking: bitmapMasks[1]}: synth.WithGaps(synth.Noise(n, 1), 1, []byte{0xFF}, 80),
		{Masking: bitmapMasks[2]}: slices.Repeat(slices.Concat(make([]byte, 20), bytes.Repeat([]byte{0xFF}, 20)), n/40),
	} {
		if got := new(Parts).SplitBitmap(kernel.Best(), bitmap); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
