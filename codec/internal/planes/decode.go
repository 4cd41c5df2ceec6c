package planes

import (
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels   *kernel.Set
	sequences *sequence.Decoder
	stack     stack
}

// NewDecoder returns a decoder that decodes its planes with sequences.
func NewDecoder(k *kernel.Set, sequences *sequence.Decoder) *Decoder {
	return &Decoder{kernels: k, sequences: sequences}
}

// Decode fills dst from the planes at the start of src, and returns what
// follows them. src must have kernel.Slack bytes of spare capacity.
func (d *Decoder) Decode(dst, src []byte) (rest []byte, err error) {
	l, err := parseLayout(src, len(dst))
	if err != nil {
		return nil, err
	}
	n := l.records(len(dst))
	if src = src[layoutSize:]; len(src) < len(dst)-n*l.Width {
		return nil, errSize
	}
	src = src[copy(dst[:l.Head], src):]
	src = src[copy(dst[l.Head+n*l.Width:], src):]

	planes := d.stack.cut(l.Width, n)
	defer clear(planes) // some point into src, which is not ours to keep
	for j := range planes {
		if plain, rest, ok := sequence.Stored(src, n); ok {
			planes[j], src = plain, rest
		} else if src, err = d.sequences.Decode(planes[j], src); err != nil {
			return nil, err
		}
	}

	for at := 0; at < n; at += l.batch() {
		start, end := l.Head+at*l.Width, l.Head+min(at+l.batch(), n)*l.Width
		records := dst[start:end]
		d.kernels.Join(records, planes, at)
		switch l.Transform {
		case Plain:
		case Rotate:
			d.kernels.Rotate(records, records, l.Element, 8*l.Element.Size-1)
		case Delta:
			d.kernels.Undelta(dst[start-l.Width:end], l.Element, l.Width)
		}
	}
	return src, nil
}
