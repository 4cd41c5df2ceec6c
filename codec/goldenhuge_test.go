package codec_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

const partsInHuge = hugeSize / blockSize

var oneDot = forgePart(block.Repeat, 1, ".")

func hugeToAccept() (files []goldenFile) {
	add := func(name, reason, plain string, stream []byte) {
		files = append(files, goldenFile{"huge-" + name, digest([]byte(plain)), reason, stream})
	}
	var spread []byte
	for i := range partsInHuge + 1 {
		text := synth.Log(1500, uint64(i%19))
		spread = slices.Concat(spread, text, make([]byte, blockSize-len(text)))
	}
	add("ahead", "a full huge block, and a short block after it", string(spread), codec.Encode(nil, spread, codec.WithLevel(8)))
	add("priced", "the same with short matches", string(spread), codec.Encode(nil, spread, codec.WithLevel(9)))

	build := func(name, reason, plain, payload string) { add(name, reason, plain, forge(block.Huge, plain, payload)) }
	build("smallest", "one byte more than a long block holds", strings.Repeat(dots, 8)+".", strings.Repeat(dotsPart, 8)+oneDot)
	build("dense", "the most plain bytes in the fewest stored ones", strings.Repeat(dots, partsInHuge), strings.Repeat(dotsPart, partsInHuge))
	words := string(synth.Text(40, 1))
	build("farthest", "a match from the first byte to the last", words+strings.Repeat(dots, partsInHuge)[80:]+words,
		forgePart(block.Raw, 40, words)+forgePart(block.Repeat, blockSize-80, ".")+strings.Repeat(dotsPart, partsInHuge-1)+
			forgePart(farKind, 40, lzStreams{"", "\x01", "\x26", "\xd8", "\xff", ""}.payload("\x3f")))
	return files
}

// Most of these would give the right bytes, but for the one rule.
func hugeToReject(t *testing.T) (files []goldenFile) {
	add := func(name, reason, plain, payload string) {
		files = append(files, goldenFile{"huge-" + name, "corrupt", reason, forge(block.Huge, plain, payload)})
	}
	nine := strings.Repeat(dots, 9)
	checkStream(t, forge(block.Huge, nine, strings.Repeat(dotsPart, 9)), []byte(nine))
	add("too-small", "a plain size that a long block holds", strings.Repeat(dots, 8), strings.Repeat(dotsPart, 8))
	add("too-large", "a plain size above 4 MiB", strings.Repeat(dots, partsInHuge)+".", strings.Repeat(dotsPart, partsInHuge)+oneDot)
	add("claim", "4 MiB from a payload of one byte", strings.Repeat(dots, partsInHuge), ".")
	add("parts-short", "parts that do not fill the block", nine+".", strings.Repeat(dotsPart, 9))
	add("nested", "a huge part", nine, strings.Repeat(dotsPart, 8)+forgePart(block.Huge, blockSize, dotsPart))
	add("offset-before", "an offset one byte before the block", nine+dots[:40],
		strings.Repeat(dotsPart, 9)+forgePart(farKind, 40, lzStreams{"", "\x01", "\x26", "\x01", "\x00", ""}.payload("\x12")))
	return files
}
