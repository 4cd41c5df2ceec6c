package codec_test

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/synth"
)

const farKind block.Kind = 9

// forgePart returns a part of a long block, with its header.
func forgePart(kind block.Kind, plain int, payload string) string {
	u24 := func(x int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(x))[:3] }
	return string(slices.Concat([]byte{byte(kind)}, u24(plain), u24(len(payload)))) + payload
}

var dots, dotsPart = strings.Repeat(".", blockSize), forgePart(block.Repeat, blockSize, ".")

func longToAccept() (files []goldenFile) {
	add := func(name, reason, plain string, stream []byte) {
		files = append(files, goldenFile{"long-" + name, digest([]byte(plain)), reason, stream})
	}
	encode := func(name, reason string, plain []byte, level int) {
		add(name, reason, string(plain), codec.Encode(nil, plain, codec.WithLevel(level)))
	}
	pad := func(p []byte) []byte { return append(p, make([]byte, blockSize-len(p))...) }
	var spread []byte
	for i := range 9 {
		spread = append(spread, pad(synth.Log(5000, uint64(i%5)))...)
	}
	encode("greedy", "a full long block with coded tops, and a short block after it", spread, 7)
	encode("priced", "the same with short matches", spread, 9)

	build := func(name, reason, plain, payload string) { add(name, reason, plain, forge(block.Long, plain, payload)) }
	build("dense", "the most plain bytes in the fewest stored ones", strings.Repeat(dots, 8), strings.Repeat(dotsPart, 8))
	build("short", "a long block of one part and 100 bytes", dots[:100], forgePart(block.Repeat, 100, "."))
	words := string(synth.Text(40, 1))
	build("farthest", "a match from the first byte to the last", words+strings.Repeat(dots, 8)[80:]+words,
		forgePart(block.Raw, 40, words)+forgePart(block.Repeat, blockSize-80, ".")+strings.Repeat(dotsPart, 7)+
			forgePart(farKind, 40, lzStreams{"", "\x01", "\x26", "\xd8", "\xff", ""}.payload("\x0f")))
	build("offsets", "a top of 0, and first offsets that start afresh in each part", strings.Repeat("abcde", 41)+strings.Repeat("bcde", 50),
		forgePart(block.Raw, 5, "abcde")+forgePart(farKind, 200, lzStreams{"", "\x01", "\xc6", "\x05", "\x00", ""}.payload("\x00"))+
			forgePart(farKind, 200, lzStreams{"", "\x03", "\xc6", "", "", ""}.payload("")))

	var plain, payload string
	weights, samples := synth.Weights(6000, 1, binary.LittleEndian), synth.Stereo(6000, 1, 3)
	for _, part := range [][]byte{synth.Noise(99, 1), []byte("xxxx"), synth.Text(2000, 1), weights, synth.Log(2000, 1), samples} {
		coded, blocks := block.NewEncoder(kernel.Best()).EncodeBatch(nil, nil, part, codec.LevelRepeats, 0)
		plain += string(part)
		payload += forgePart(blocks[0].Kind, len(part), string(coded[blocks[0].Start:]))
	}
	build("kinds", "a part of each kind that a block can have", plain, payload)
	return files
}

func longToReject(t *testing.T) (files []goldenFile) {
	add := func(name, reason string, stream []byte) {
		files = append(files, goldenFile{"long-" + name, "corrupt", reason, stream})
	}
	// Most of these would give the right bytes, but for the one rule.
	words := string(synth.Text(200, 1))
	plain, start := words+dots+words+words, forgePart(block.Raw, 200, words)+dotsPart
	good := lzStreams{"", "\x01\x00", "\xc6\xc6", "\xc8\xc8", "\x00\x00", ""}
	ending := func(s lzStreams, tops string) []byte {
		return forge(block.Long, plain, start+forgePart(farKind, 400, s.payload(tops)))
	}
	checkStream(t, ending(good, "\x02"), []byte(plain))
	changed := func(edit func(s *lzStreams)) []byte {
		s := good
		edit(&s)
		return ending(s, "\x02")
	}
	add("offset-before", "an offset one byte before the block", changed(func(s *lzStreams) { s.low = "\xc9\xc8" }))
	add("length-past", "a match one byte past its part", changed(func(s *lzStreams) { s.lengths = "\xc6\xc7" }))
	add("part-left-over", "a byte after a far part's streams", changed(func(s *lzStreams) { s.extras = "\x00" }))
	add("top-huge", "a top of 255", ending(good, "\xff"))
	add("tops-short", "a far match without its top", ending(good, ""))
	add("tops-left-over", "a top too many", ending(good, "\x02\x02"))
	add("count-tops", "more tops than offsets", ending(good, "\x02\x02\x02"))
	near := lzStreams{"", "\x00", "\xc6", "\xc8", "\x00", ""}
	add("lz-reaches", "a match of an LZ part that starts before that part",
		forge(block.Long, words+words, forgePart(block.Raw, 200, words)+forgePart(block.LZ, 200, near.payload())))
	add("far-block", "a far part in place of a block", forge(farKind, dots[:200], lzStreams{".", "\x06", "\xc5", "", "", ""}.payload("")))

	parts := func(name, reason, payload string) { add(name, reason, forge(block.Long, dots+".", payload)) }
	dot := forgePart(block.Repeat, 1, ".")
	checkStream(t, forge(block.Long, dots+".", dotsPart+dot), []byte(dots+"."))
	parts("nested", "a long part", forgePart(block.Long, blockSize, dotsPart)+dot)
	parts("part-kind", "part kind 5", dotsPart+forgePart(5, 1, "."))
	parts("part-size", "a part above 128 KiB", forgePart(block.Repeat, blockSize+1, "."))
	parts("part-empty", "a part of no bytes", dotsPart+forgePart(block.Raw, 0, "")+dot)
	parts("part-payload-size", "a payload longer than its part", dotsPart+forgePart(block.Huffman, 1, "\x00\x00."))
	parts("part-cut", "a payload that passes the end of the block's", dotsPart+dot[:len(dot)-1])
	parts("parts-short", "parts that do not fill the block", dotsPart)
	parts("parts-past", "parts that pass the end of the block", dotsPart+forgePart(block.Repeat, 2, "."))
	parts("left-over", "a byte after the last part", dotsPart+dot+"\x00")

	add("size", "a plain size above 1 MiB", forge(block.Long, strings.Repeat(dots, 8)+".", strings.Repeat(dotsPart, 8)+dot))
	add("size-of-repeat", "a repeat block above 128 KiB", forge(block.Repeat, dots+".", "."))
	// The header's check and the index are those for the size as it is spelled.
	fields := []byte("\x02\x80\x80\x08\x01\x00")
	header := binary.LittleEndian.AppendUint32(fields, crc32.ChecksumIEEE([]byte(dots))^crc32.ChecksumIEEE(fields))
	var chain frame.Chain
	spelled := slices.Concat(chain.AppendHeader(nil), header, []byte("."))
	chain.AddBlock(frame.BlockHeader{Plain: blockSize, Stored: 1}, header)
	add("size-spelled-out", "131,072 in place of 0", chain.AppendIndex(spelled, true))
	return files
}
