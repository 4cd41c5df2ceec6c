package block

import (
	"errors"
	"slices"
)

// A part's header is its kind, its plain size and its payload size. The sizes take three bytes
// each, which is more than they need. That keeps a long block of repeated bytes from expanding
// further than short blocks can.
const partHeaderSize = 1 + 3 + 3

const minPartSize = partHeaderSize + 1

// partHeaders is what the headers of all parts take at most. A far part must save that much, so that a
// block is never longer than its plain bytes.
const partHeaders = MaxHugeSize / MaxSize * partHeaderSize

var errPart = errors.New("a part does not fit its long block")

type part struct {
	kind    Kind
	plain   int
	payload []byte
}

func appendPartHeader(dst []byte, kind Kind, plain, stored int) []byte {
	return append(dst, byte(kind), byte(plain), byte(plain>>8), byte(plain>>16), byte(stored), byte(stored>>8), byte(stored>>16))
}

// nextPart cuts the first part off a long block's payload.
func nextPart(payload []byte) (p part, rest []byte, ok bool) {
	if len(payload) < partHeaderSize {
		return p, nil, false
	}
	size := func(at int) int { return int(payload[at]) | int(payload[at+1])<<8 | int(payload[at+2])<<16 }
	plain := size(1)
	stored := size(4)
	rest = payload[partHeaderSize:]
	if plain > MaxSize || stored == 0 || stored > min(plain, len(rest)) {
		return p, nil, false
	}
	return part{Kind(payload[0]), plain, rest[:stored]}, rest[stored:], true
}

// CountParts follows the part headers in payload for as long as they are valid. ok says that
// they are those of a long block of that plain size.
func CountParts(payload []byte, plain int) (parts int, ok bool) {
	for ; len(payload) > 0; parts++ {
		p, rest, ok := nextPart(payload)
		if !ok || p.plain > plain {
			return parts, false
		}
		payload, plain = rest, plain-p.plain
	}
	return parts, plain == 0
}

func (d *Decoder) decodeLong(dst, payload []byte) error {
	if _, ok := CountParts(payload, len(dst)); !ok {
		return errPart
	}
	for start := 0; len(payload) > 0; {
		p, rest, _ := nextPart(payload)
		if err := d.decodePart(dst[:start+p.plain], start, p.payload, p.kind); err != nil {
			return err
		}
		payload, start = rest, start+p.plain
	}
	return nil
}

// joinParts makes one long or huge block of a batch's blocks, up to the last that is far. Their payloads
// lie in coded, each after room for a header. Those that follow stay as they are.
func joinParts(coded []byte, blocks []Coded) []Coded {
	parts := len(blocks)
	for parts > 0 && blocks[parts-1].Kind != far {
		parts--
	}
	if parts == 0 {
		return blocks
	}
	// The first payload stays in place. The others move up to it, as their headers are shorter.
	long := Coded{Kind: Long, Start: blocks[0].Start - partHeaderSize}
	joined := coded[:long.Start]
	for _, b := range blocks[:parts] {
		joined = appendPartHeader(joined, b.Kind, b.Plain, b.End-b.Start)
		joined = append(joined, coded[b.Start:b.End]...)
		long.Plain += b.Plain
	}
	long.End = len(joined)
	if long.Plain > MaxLongSize {
		long.Kind = Huge
	}
	return slices.Replace(blocks, 0, parts, long)
}
