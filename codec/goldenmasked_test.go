package codec_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

// allZeros and allOnes are inner payloads of one byte value, for any size.
const allZeros, allOnes = "\x03\x00\x01\x00", "\x03\x00\x01\xFF"

// nestedMasks returns a payload of so many masks, for bytes that are all "a". Each keeps everything, for the next.
func nestedMasks(count int) string {
	return strings.Repeat("\x01\x00x"+allOnes+"\x0B", count-1) + "\x01\x00a" + allZeros
}

func maskedToAccept(t *testing.T) (files []goldenFile) {
	encode := func(name, reason string, plain []byte, level int) {
		stream := codec.Encode(nil, plain, codec.WithLevel(level))
		if blocks := blocksOf(t, stream); blocks["masked"]+blocks["long"] != 1 {
			t.Errorf("%s has the blocks %v", name, blocks)
		}
		files = append(files, goldenFile{"masked-" + name, digest(plain), reason, stream})
	}
	const n = 6000
	for _, size := range []int{1, 2, 3, 4, 8} {
		border := synth.WithBorder(synth.Walks(n, 1, size), 1, synth.Noise(size, 2), 50, 35, 10)
		encode(fmt.Sprint("fill-", 8*size), "a fill value, after a head and before a tail", slices.Concat([]byte("abcde"), border[:n-1]), 6)
		encode(fmt.Sprint("repeats-", 8*size), "elements that equal the one before", synth.Held(n, 1, synth.Noise(n, 1), size, 12)[1:], 6)
	}
	encode("scaled", "kept elements that are scaled numbers", synth.WithGaps(timestamps(2*n, 1, true), 1, notANumber, 30), 6)
	encode("matches", "kept elements that are literals and matches", synth.Regions(4*n, 1), 7)
	encode("bitmap", "a bitmap that is masked itself", synth.WithGaps(synth.Series(4*n, 1, binary.LittleEndian), 1, notANumber, 98), 6)
	text := synth.Log(blockSize, 1)[:3000]
	numbers := synth.WithGaps(synth.Noise(blockSize, 1), 1, notANumber, 98)
	encode("part", "a masked part of a long block", slices.Concat(text, make([]byte, blockSize-len(text)), numbers, text), 7)

	build := func(name, reason, plain, payload string) {
		files = append(files, goldenFile{"masked-" + name, digest([]byte(plain)), reason, forge(block.Masked, plain, payload)})
	}
	build("nothing-kept", "no kept elements", strings.Repeat("abc", 33), "\x03\x00abc"+allZeros)
	build("all-kept", "no element that is left out, and a fill that does not occur", strings.Repeat("a", 64), "\x12\x00xy"+allOnes+"\x03\x00\x01a")
	build("first-repeats", "a first element that repeats the one in the header", strings.Repeat("xy", 16)+strings.Repeat("ab", 16),
		"\x12\x00xy"+storedIntegers+"\x00\x00\x01\x00"+storedIntegers+"ab")
	head := string(synth.Text(255, 1))
	build("longest-head", "a head of 255 bytes", head+strings.Repeat("12345678", 9)+"tail", "\x08\xFF12345678"+head+"tail"+allZeros)
	build("planes-bitmap", "a bitmap in planes", strings.Repeat("aaaaaaaabbbbbbbb", 8), "\x01\x00a"+"\x04\x02\x00\x00"+allZeros[1:]+allOnes[1:]+"\x03\x00\x01b")
	build("deepest", "three masks, one inside the other", strings.Repeat("a", 64), nestedMasks(3))
	return files
}

// maskedToReject holds one letter. Most of its payloads would give that, but for the one rule.
func maskedToReject(t *testing.T) (files []goldenFile) {
	plain := strings.Repeat("a", 120)
	checkStream(t, forge(block.Masked, plain, "\x01\x00a"+allZeros), []byte(plain))
	for _, c := range []struct{ name, reason, payload string }{
		{"flags", "an unknown flag", "\x21\x00a" + allZeros},
		{"size-0", "elements of no bytes", "\x00\x00" + allZeros},
		{"size-5", "elements of five bytes", "\x05\x00aaaaa" + allZeros},
		{"head", "a head that leaves no room for an element", "\x02\x77aa" + allZeros},
		{"cut", "an end inside the fill", "\x08\x00aaaa"},
		{"no-bitmap", "an end before the bitmap", "\x01\x00a"},
		{"spare-bit", "a bit after the last element", "\x08\x00aaaaaaaa" + storedIntegers + "\x00\x80" + "\x03\x00\x01a"},
		{"no-kept", "bits that are set, and no kept elements", "\x01\x00a" + allOnes},
		{"needless-kept", "kept elements, and no bit that is set", "\x01\x00a" + allZeros + "\x03\x00"},
		{"inner-repeat", "an inner payload of kind 2", "\x01\x00a\x02\x00"},
		{"inner-long", "an inner payload of kind 8", "\x01\x00a\x08\x02\x0F\x00\x00\x01\x00\x00\x00"},
		{"too-deep", "four masks, one inside the other", nestedMasks(4)},
	} {
		files = append(files, goldenFile{"masked-" + c.name, "corrupt", c.reason, forge(block.Masked, plain, c.payload)})
	}
	inScaled := scaledPayload{width: 1, base: 0x61616161, rest: noCorrections + "\x0B\x01\x00\x00" + allZeros}
	return append(files, goldenFile{"masked-in-scaled", "corrupt", "a mask inside scaled numbers", forge(block.Scaled, plain, inScaled.String())})
}
