package masked

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/kernel"
)

var errBitmap = errors.New("a mask has bits past its last element")

// A Decoder holds the working memory for one payload. An inner payload needs another. The zero value is ready.
type Decoder struct{ bitmap, kept []byte }

// An Inner fills dst from the inner payload at the start of src, and returns what follows that.
type Inner func(dst, src []byte) (rest []byte, err error)

// Decode fills dst from the payload at the start of src, and returns what follows that.
func (d *Decoder) Decode(k *kernel.Set, dst, src []byte, inner Inner) (rest []byte, err error) {
	m, src, err := parseMask(src, len(dst))
	if err != nil {
		return nil, err
	}
	elements := m.elements(dst)
	if len(src) < len(dst)-len(elements) {
		return nil, errHeader
	}
	src = src[copy(dst[:m.Head], src):]
	src = src[copy(dst[m.Head+len(elements):], src):]

	n := m.count(len(dst))
	d.bitmap = resized(d.bitmap, (n+7)/8)
	if src, err = inner(d.bitmap, src); err != nil {
		return nil, err
	}
	if n%8 != 0 && d.bitmap[n/8]>>(n%8) != 0 {
		return nil, errBitmap
	}
	bitmap := d.bitmap[:cap(d.bitmap)]

	// The kept elements start a cache line. Spread wants room for one more before them.
	d.kept = resized(d.kept, kernel.Chunk+len(elements))
	if size := m.Size * k.CountOnes(bitmap, len(d.bitmap)); size > 0 {
		if src, err = inner(d.kept[kernel.Chunk:][:size], src); err != nil {
			return nil, err
		}
	}
	k.Spread(elements, d.kept[kernel.Chunk-m.Size:cap(d.kept)], bitmap, m.Masking)
	return src, nil
}
