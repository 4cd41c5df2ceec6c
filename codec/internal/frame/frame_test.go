package frame

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/fault"
)

// appendFrame appends a frame of raw blocks, which goes on from the chain's totals.
func appendFrame(dst []byte, chain *Chain, blocks ...string) []byte {
	dst = chain.AppendHeader(dst)
	for _, plain := range blocks {
		if chain.SpanFull(1) {
			dst = chain.AppendIndex(dst, false)
		}
		h := BlockHeader{Kind: block.Raw, Plain: len(plain), Stored: len(plain), Position: chain.Plain, Checksum: crc32.ChecksumIEEE([]byte(plain))}
		header := h.Append(nil)
		chain.AddBlock(h, header)
		dst = append(append(dst, header...), plain...)
	}
	return chain.AppendIndex(dst, true)
}

func scan(stream []byte) (plain string, err error) {
	var s Scanner
	s.ResetBytes(stream)
	for {
		if _, err := s.Peek(true); err != nil {
			return plain, err
		}
		b, err := s.Next(nil)
		if err != nil {
			return plain, err
		}
		plain += string(b.Payload)
	}
}

func TestBlockHeadersRoundTripAndAreNotReadFromAPart(t *testing.T) {
	for _, want := range []BlockHeader{
		{block.Raw, 1, 1, 0, 0}, {block.Huffman, 127, 128 - 1, 128, 1}, {block.LZ, block.MaxSize, block.MaxSize, MaxTotal - 1, 1<<32 - 1},
	} {
		stored := want.Append(nil)
		if got, size, err := ParseBlockHeader(stored); got != want || size != len(stored) || size != want.Size() || size > MaxBlockHeader || err != nil {
			t.Errorf("%+v comes back as %+v, %v", want, got, err)
		}
		for cut := range stored {
			if _, _, err := ParseBlockHeader(stored[:cut]); err != errShort {
				t.Errorf("%d bytes of %+v give %v", cut, want, err)
			}
		}
	}
}

func TestScannerAndDirectoryAgree(t *testing.T) {
	var first Chain
	stream := appendFrame(nil, &first, slices.Repeat([]string{"a", "bc"}, MaxSpanBlocks)...)
	stream = appendFrame(stream, &first, "appended")
	stream = append(stream, 0, 0, 0)
	stream = appendFrame(appendFrame(stream, new(Chain)), new(Chain), "joined", "on")
	want, err := scan(stream)
	d, openErr := OpenDirectory(bytes.NewReader(stream), int64(len(stream)))
	if err != io.EOF || openErr != nil || d.Size != int64(len(want)) || len(want) != 3*MaxSpanBlocks+16 {
		t.Fatalf("%d bytes, %v, %v", len(want), err, openErr)
	}
	for offset := d.Size - 1; offset >= 0; offset-- {
		e, err := d.Find(offset)
		b, readErr := d.Read(e, make([]byte, e.Size))
		if err != nil || readErr != nil || b.Payload[offset-e.Start] != want[offset] {
			t.Fatalf("at %d: %+v, %v, %v", offset, e, err, readErr)
		}
	}
}

func TestItemsThatDoNotBelongTogetherAreRefused(t *testing.T) {
	var chain Chain
	first := appendFrame(nil, &chain, "one", "two")
	appended, other := appendFrame(nil, &chain, "three"), appendFrame(nil, new(Chain), "ONE", "two")
	const firstBlockEnd = HeaderSize + 8 + len("one")
	for name, stream := range map[string][]byte{
		"a frame without its chain": appended,
		"a frame appended twice":    slices.Concat(first, appended, appended),
		"another file's block":      slices.Concat(other[:firstBlockEnd], first[firstBlockEnd:]),
		"a dropped block":           slices.Concat(first[:HeaderSize], first[firstBlockEnd:]),
	} {
		if _, err := scan(stream); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestASpanOfLongBlocksEndsAtItsPlainLimit(t *testing.T) {
	const fitting = maxSpanPlain / block.MaxLongSize
	payload := make([]byte, 64) // which no scanner looks into
	build := func(blocks int, endSpans bool) []byte {
		var chain Chain
		stream := chain.AppendHeader(nil)
		for range blocks {
			if endSpans && chain.SpanFull(block.MaxLongSize) {
				stream = chain.AppendIndex(stream, false)
			}
			h := BlockHeader{Kind: block.Long, Plain: block.MaxLongSize, Stored: len(payload), Position: chain.Plain}
			chain.AddBlock(h, h.Append(nil))
			stream = append(h.Append(stream), payload...)
		}
		return chain.AppendIndex(stream, true)
	}
	for name, c := range map[string]struct {
		stream []byte
		valid  bool
	}{"full": {build(fitting, false), true}, "over": {build(fitting+1, false), false}, "9 GiB": {build(18*fitting, true), true}} {
		d, err := OpenDirectory(bytes.NewReader(c.stream), int64(len(c.stream)))
		if err == nil {
			_, err = d.Find(d.Size - 1)
		}
		if (err == nil) != c.valid {
			t.Errorf("%s: the directory says %v", name, err)
		}
		var s Scanner
		s.ResetBytes(c.stream)
		for err = nil; err == nil; {
			_, err = s.Peek(true)
			if err == nil {
				_, err = s.Next(nil)
			}
		}
		if (err == io.EOF) != c.valid {
			t.Errorf("%s: the scanner says %v", name, err)
		}
	}
}
