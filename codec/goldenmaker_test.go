package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/synth"
)

var addGolden = flag.Bool("add-golden", false, "write the golden files that do not exist yet")

// TestGoldenSetsAreComplete never rewrites a file: what was released stays.
func TestGoldenSetsAreComplete(t *testing.T) {
	for set, files := range map[string][]goldenFile{"accept": toAccept(t), "reject": toReject(t)} {
		for _, f := range files {
			path := filepath.Join(goldenDir, set, f.name+".hzip")
			_, err := os.Stat(path)
			if errors.Is(err, fs.ErrNotExist) && *addGolden {
				manifest, err := os.OpenFile(filepath.Join(goldenDir, set+".tsv"), os.O_WRONLY|os.O_APPEND, 0)
				must(t, err)
				_, err = fmt.Fprintf(manifest, "%s.hzip\t%s\t%s\n", f.name, f.want, f.reason)
				must(t, errors.Join(err, manifest.Close(), os.WriteFile(path, f.stream, 0o644)))
			} else if err != nil {
				t.Errorf("%v (run with -add-golden)", err)
			}
		}
	}
}

// forge puts a valid container around any payload, as the block for plain.
func forge(kind block.Kind, plain, payload string) []byte {
	var chain frame.Chain
	stream := chain.AppendHeader(nil)
	h := frame.BlockHeader{Kind: kind, Plain: len(plain), Stored: len(payload), Checksum: crc32.ChecksumIEEE([]byte(plain))}
	chain.AddBlock(h, h.Append(nil))
	return chain.AppendIndex(append(h.Append(stream), payload...), true)
}

// with returns a copy of stream with p at an offset, or from the end if negative.
func with(stream []byte, at int, p ...byte) []byte {
	stream = slices.Clone(stream)
	copy(stream[(at+len(stream))%len(stream):], p)
	return stream
}

// withFooter changes bytes of the last footer, and mends its check.
func withFooter(stream []byte, at int, p ...byte) []byte {
	stream = with(stream, at-27, p...)
	footer := stream[len(stream)-27:]
	binary.LittleEndian.PutUint32(footer[22:], crc32.ChecksumIEEE(footer[:22])^uint32(footer[26]))
	return stream
}

func toAccept(t *testing.T) (files []goldenFile) {
	add := func(name, reason string, plain, stream []byte) {
		files = append(files, goldenFile{name, digest(plain), reason, stream})
	}
	encode := func(name, reason string, plain []byte, level int) {
		add(name, reason, plain, codec.Encode(nil, plain, codec.WithLevel(level)))
	}
	encode("empty", "a frame without blocks", nil, 5)
	encode("raw", "a raw block", synth.Noise(300, 1), 5)
	encode("repeat", "full repeat blocks, and a short one", bytes.Repeat([]byte{7}, 2*blockSize+5), 5)
	encode("huffman", "one table", synth.Text(3000, 1), 5)
	encode("huffman-segments", "a table for several segments", synth.Shuffled([]int{40000, 20000, 10000}, 1), 5)
	encode("huffman-runs", "runs between literals", synth.Sparse(40000, 1), 5)
	encode("huffman-flat", "a tree that is one leaf", synth.Shuffled(slices.Repeat([]int{20}, 64), 1), 9)
	var falling []int
	for i := range 256 {
		falling = append(falling, 1+20000/(1+i*i))
	}
	encode("huffman-deep", "all values, with long codes", synth.Shuffled(falling, 1), 9)
	encode("mixed", "tables that change, and raw segments", synth.Mixed(30000, 5, 3000), 9)
	const modes = "xyzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzabbaqbaab"
	add("huffman-modes", "every segment mode", []byte(modes),
		forge(block.Huffman, modes, "\x00\x08xy\x79z\x12\x1f\x16\x01\x06\x04q\x03\x09"))

	files = slices.Concat(files, planesToAccept(), predictedToAccept(), lzToAccept(), longToAccept(), scaledToAccept(t), maskedToAccept(t), hugeToAccept(), attachmentsToAccept())

	one, two, zeros := synth.Text(200, 1), synth.Text(300, 2), make([]byte, 600)
	first, both := codec.Encode(nil, one), slices.Concat(one, two)
	chain := appended(t, slices.Concat(first, zeros[:9]), two)
	add("joined", "frames joined by cat, one empty", both, codec.Encode(codec.Encode(slices.Clone(first), nil), two))
	add("appended", "a frame that continues a chain", both, appended(t, slices.Clone(first), two))
	add("padded", "zeros between and after frames", both, slices.Concat(first, zeros, codec.Encode(nil, two), zeros))
	add("chains", "padded chains joined by cat", slices.Concat(both, both), slices.Concat(chain, zeros[:1], chain))
	spans, _ := chunked(t, synth.Text(4100, 1), 1)
	add("spans", "a frame of two spans", synth.Text(4100, 1), spans)
	slices.SortFunc(files, func(a, b goldenFile) int { return bytes.Compare([]byte(a.name), []byte(b.name)) })
	return files
}

// abs is the plain bytes of many forged blocks, and table and nodes code them.
const abs, table, nodes = "abababababababababab", "\x1f\x16\x01", "\xaa\xaa\x0a"

func toReject(t *testing.T) []goldenFile {
	good, ends := chunked(t, synth.Text(600, 1), 200)
	head, a, b, c, tail := good[:6], good[6:ends[0]], good[ends[0]:ends[1]], good[ends[1]:ends[2]], good[ends[2]:]
	other, otherEnds := inBlocks(t, synth.Noise(9, 1), synth.Noise(9, 2))
	twin, _ := inBlocks(t, synth.Noise(9, 1), synth.Noise(9, 3))
	huge := binary.LittleEndian.AppendUint64(nil, 1<<61)
	var chain frame.Chain
	crowded := chain.AppendHeader(nil)
	for range 4097 {
		h := frame.BlockHeader{Kind: block.Raw, Plain: 1, Stored: 1, Position: chain.Plain, Checksum: crc32.ChecksumIEEE([]byte("x"))}
		chain.AddBlock(h, h.Append(nil))
		crowded = append(h.Append(crowded), 'x')
	}

	// Most of these payloads would give the right bytes, but for the one rule.
	coded := func(payload string) []byte { return forge(block.Huffman, abs, payload) }
	checkStream(t, coded("\x00\x02"+table+nodes), []byte(abs))

	return slices.Concat(planesToReject(t), predictedToReject(t), lzToReject(t), longToReject(t), scaledToReject(t), maskedToReject(t), hugeToReject(t), attachmentsToReject(t), []goldenFile{
		{"empty", "cut", "no bytes at all", nil},
		{"cut-header", "cut", "an end inside the frame header", good[:5]},
		{"cut-block", "cut", "an end inside a block", good[:ends[1]-9]},
		{"cut-between-blocks", "cut", "an end after a whole block", good[:ends[1]]},
		{"cut-footer", "cut", "a missing last byte", good[:len(good)-1]},
		{"cut-after-span", "cut", "a last footer that promises another span", withFooter(good, 26, 0xD2)},
		{"magic", "header", "a wrong magic number", with(good, 3, 'Q')},
		{"version", "header", "version 2", with(good, 4, 2)},
		{"flags", "header", "an unknown frame flag", with(good, 5, 2)},
		{"leading-zeros", "header", "zeros before the first frame", slices.Concat([]byte{0, 0}, good)},
		{"trailing-bytes", "corrupt", "other bytes after a frame", slices.Concat(good, []byte("\x00\nmore text"))},
		{"orphan", "corrupt", "a first frame that continues a chain", appended(t, slices.Clone(good), []byte("x"))[len(good):]},
		{"wrong-chain", "corrupt", "a frame appended to another file",
			slices.Concat(other, appended(t, slices.Clone(good), []byte("x"))[len(good):])},
		{"block-swapped", "corrupt", "two blocks in the wrong order", slices.Concat(head, a, c, b, tail)},
		{"block-repeated", "corrupt", "a block twice", slices.Concat(head, a, b, b, c, tail)},
		{"block-dropped", "corrupt", "a missing block", slices.Concat(head, a, c, tail)},
		{"block-dropped-last", "corrupt", "a missing last block", slices.Concat(head, a, b, tail)},
		{"block-foreign", "corrupt", "another file's block", with(other, otherEnds[0], twin[otherEnds[0]:otherEnds[1]]...)},
		{"block-check", "corrupt", "a changed raw byte", with(other, otherEnds[0]-1, 0)},
		{"block-kind", "corrupt", "block kind 5", forge(5, abs, abs)},
		{"block-size", "corrupt", "a plain size above 128 KiB", slices.Concat(head, []byte("\x02\x80\x80\x80\x40\x01\x00...."), tail)},
		{"block-varint", "corrupt", "a position that is not in its shortest form", slices.Concat(other[:9], []byte{0x80}, other[9:])},
		{"block-payload-size", "corrupt", "a payload longer than its block", forge(block.Huffman, "ab", "\x00\x00ab")},
		{"span-crowded", "corrupt", "4,097 blocks in a span", chain.AppendIndex(crowded, true)},
		{"index-entry", "corrupt", "a changed index entry", with(good, ends[2]+2, 0xC9)},
		{"index-length", "corrupt", "an index of a forged length", with(good, ends[2]+1, 0xFF, 0xFF, 0xFF, 0x7F)},
		{"footer-check", "corrupt", "a changed footer", with(good, -21, 0)},
		{"footer-mark", "corrupt", "an unknown footer mark", withFooter(good, 26, 0xE2)},
		{"footer-index-size", "corrupt", "a forged index length", withFooter(good, 0, 0xFF, 0xFF)},
		{"footer-span-size", "corrupt", "a forged span length", withFooter(good, 2, 0xFF, 0xFF, 0xFF, 0xFF)},
		{"footer-plain-size", "corrupt", "a forged plain size that could be true", withFooter(good, 6, 0, 0, 0x40)},
		{"footer-plain-huge", "corrupt", "a plain size of 2^61", withFooter(good, 6, huge...)},
		{"footer-stored-huge", "corrupt", "a stored size of 2^61", withFooter(good, 14, huge...)},
		{"raw-short", "corrupt", "a raw payload shorter than its block", forge(block.Raw, abs, abs[1:])},
		{"repeat-long", "corrupt", "a repeat payload of two bytes", forge(block.Repeat, "aaaa", "aa")},
		{"payload-left-over", "corrupt", "a byte after the sequence", coded("\x00\x02" + table + nodes + "\x00")},
		{"sequence-varint", "corrupt", "a run count that is not in its shortest form", coded("\x80\x00\x02" + table + nodes)},
		{"run-count", "corrupt", "a forged run count", coded("\xff\xff\x7f\x02" + table + nodes)},
		{"run-empty", "corrupt", "a run of length 0", coded("\x01\x00\x00a\x02" + table + nodes)},
		{"run-long", "corrupt", "a run past the end of the block", coded("\x01\x01\x14a")},
		{"segment-long", "corrupt", "a segment past the end of the block", coded("\x00\x56" + table + nodes)},
		{"segment-no-table", "corrupt", "nodes without a table", coded("\x00\x03" + nodes)},
		{"table-overfull", "corrupt", "lengths 2, 1 and 1", coded("\x00\x02\x0f\x26\x11" + nodes)},
		{"table-incomplete", "corrupt", "a table that runs past value 255", coded("\x00\x02\x1f\x16\xff\x1f" + nodes)},
		{"table-skip-zero", "corrupt", "a skip of no values", coded("\x00\x02\x0f\xf0\x61\x11" + nodes)},
		{"table-padding", "corrupt", "a spare nibble that is not zero", coded("\x00\x02\x1f\x16\x11" + nodes)},
		{"node-padding", "corrupt", "spare bits that are not zero", coded("\x00\x02" + table + "\xaa\xaa\x1a")},
		{"node-short", "corrupt", "too few bits", coded("\x00\x02" + table + nodes[:2])},
	})
}
