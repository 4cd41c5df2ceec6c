package sequence

import (
	"encoding/binary"
	"errors"

	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
)

var (
	errRuns    = errors.New("invalid list of runs")
	errSegment = errors.New("invalid segment")
)

// A Decoder holds the working memory for decoding.
type Decoder struct {
	huffman huffman.Decoder
	table   huffman.Decoding // for callers who keep none
}

// NewDecoder returns a decoder that uses the given kernels.
func NewDecoder(k *kernel.Set) *Decoder { return &Decoder{huffman: huffman.Decoder{Kernels: k}} }

// Prefetch sets what is brought into the cache while segments are decoded.
func (d *Decoder) Prefetch(p kernel.Prefetch) { d.huffman.Ahead = p }

// Stored reports whether the sequence of n bytes at the start of src is one raw
// segment, and if so returns those bytes in place and what follows them.
func Stored(src []byte, n int) (plain, rest []byte, ok bool) {
	if n == 0 || len(src) < 2+n || src[0] != 0 || mode(src[1]) != raw {
		return nil, nil, false
	}
	return src[2 : 2+n], src[2+n:], true
}

// Decode fills dst from the sequence at the start of src, and returns what
// follows it. src must have kernel.Slack bytes of spare capacity. The spare
// capacity of dst is scratch.
func (d *Decoder) Decode(dst, src []byte) (rest []byte, err error) {
	return d.DecodeWith(dst, src, &d.table)
}

// DecodeWith is Decode for one of several sequences, such as planes, whose tables may each
// be the same in the next block.
func (d *Decoder) DecodeWith(dst, src []byte, table *huffman.Decoding) (rest []byte, err error) {
	runs, list, ok := Number(src)
	if !ok {
		return nil, errRuns
	}
	src = list
	covered, inRuns := 0, 0
	for range runs {
		var r listedRun
		r, src, ok = nextRun(src)
		if !ok || r.length == 0 || r.gap+r.length > len(dst)-covered {
			return nil, errRuns
		}
		covered, inRuns = covered+r.gap+r.length, inRuns+r.length
	}

	// The literals go to the end of dst. Each run lets those before it move down.
	if rest, err = d.decodeSegments(dst[inRuns:], src, table); err != nil {
		return nil, err
	}
	for range runs {
		var r listedRun
		r, list, _ = nextRun(list)
		copy(dst[:r.gap], dst[inRuns:])
		Fill(dst[r.gap:r.gap+r.length], r.value)
		dst, inRuns = dst[r.gap+r.length:], inRuns-r.length
	}
	return rest, nil
}

func (d *Decoder) decodeSegments(dst, src []byte, table *huffman.Decoding) ([]byte, error) {
	hasCode := false
	for len(dst) > 0 {
		header, body, ok := Number(src)
		m, n := mode(header%(1<<modeBits)), header>>modeBits
		if n == 0 {
			n = len(dst)
		}
		if !ok || n > len(dst) {
			return nil, errSegment
		}
		if m == newCode {
			size, err := d.huffman.ReadTable(table, body)
			if err != nil {
				return nil, err
			}
			body = body[size:]
			m = sameCode
			hasCode = true
		}

		var size int
		switch {
		case m == raw && len(body) >= n:
			size = copy(dst[:n], body)
		case m == repeat && len(body) >= 1:
			Fill(dst[:n], body[0])
			size = 1
		case m == sameCode && hasCode:
			var err error
			if size, err = d.huffman.Decode(dst[:n], body); err != nil {
				return nil, err
			}
		default:
			return nil, errSegment
		}
		dst, src = dst[n:], body[size:]
	}
	return src, nil
}

// A listedRun is a run as stored: after gap literals, length times value.
type listedRun struct {
	gap, length int
	value       byte
}

func nextRun(src []byte) (r listedRun, rest []byte, ok bool) {
	r.gap, src, ok = Number(src)
	if !ok {
		return r, nil, false
	}
	r.length, src, ok = Number(src)
	if !ok || len(src) == 0 {
		return r, nil, false
	}
	r.value = src[0]
	return r, src[1:], true
}

// Number reads a varint of up to three bytes, in its shortest form.
func Number(src []byte) (value int, rest []byte, ok bool) {
	x, size := binary.Uvarint(src[:min(len(src), 3)])
	if size <= 0 || size > 1 && src[size-1] == 0 {
		return 0, nil, false
	}
	return int(x), src[size:], true
}
