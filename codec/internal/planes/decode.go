package planes

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels   *kernel.Set
	sequences *sequence.Decoder
	stack     stack
	tables    []huffman.Decoding // by plane
	slab      []byte
}

// NewDecoder returns a decoder that decodes its planes with sequences.
func NewDecoder(k *kernel.Set, sequences *sequence.Decoder) *Decoder {
	return &Decoder{kernels: k, sequences: sequences, slab: kernel.Aligned(slabRoom)}
}

// Decode fills dst from the planes at the start of src, and returns what
// follows them. src must have kernel.Slack bytes of spare capacity.
func (d *Decoder) Decode(dst, src []byte, form Form) (rest []byte, err error) {
	l, src, err := parseLayout(src, len(dst), form)
	if err != nil {
		return nil, err
	}
	n := l.records(len(dst))
	end := l.Head + n*l.Width
	if len(src) < len(dst)-n*l.Width {
		return nil, errSize
	}
	src = src[copy(dst[:l.Head], src):]
	src = src[copy(dst[end:], src):]

	if len(d.tables) < l.Width {
		d.tables = make([]huffman.Decoding, l.Width)
	}
	planes := d.stack.cut(l.Width, n)
	defer clear(planes) // some point into src, which is not ours to keep
	for j := range planes {
		if plain, rest, ok := sequence.Stored(src, n); ok {
			planes[j], src = plain, rest
		} else if src, err = d.sequences.DecodeWith(planes[j], src, &d.tables[j]); err != nil {
			return nil, err
		}
	}
	for at := 0; at < n; at += l.slab() {
		d.join(dst[l.Head+at*l.Width-l.History():end], planes, at, min(l.slab(), n-at), &l)
	}
	if records, row := dst[l.Head:end], l.Row*l.Width; row > 0 && row < len(records) {
		d.kernels.Combine(records[row:], records[row:], records, l.Element, false)
	}
	return src, nil
}

// join restores count records from the planes, after their history in dst.
func (d *Decoder) join(dst []byte, planes [][]byte, at, count int, l *Layout) {
	switch {
	case l.Width == 1:
		d.kernels.Restore(dst, planes[0][at:], count, l.Prediction)
	case l.predicts():
		d.kernels.Join(d.slab, planes, at, count)
		d.kernels.Restore(dst, d.slab, count*l.Width, l.Prediction)
	case l.Rotate:
		d.kernels.JoinRotated(dst, planes, at, count, l.Element)
	default:
		d.kernels.Join(dst, planes, at, count)
	}
}
