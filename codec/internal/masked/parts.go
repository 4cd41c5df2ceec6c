package masked

import "github.com/hzip/hzip/codec/internal/kernel"

// Parts are what a mask makes of a block. The zero value is ready for Split.
type Parts struct {
	// Header has the mask, and the bytes outside whole elements.
	Header       []byte
	Bitmap, Kept []byte

	marker kernel.Marker
}

// Split takes apart src, which has at least one element.
func (p *Parts) Split(k *kernel.Set, src []byte, m Mask) {
	elements := m.elements(src)
	if m.Repeats {
		m.Fill = fillAt(elements, m.Size)
	}
	p.Header = m.appendTo(p.Header[:0])
	p.Header = append(p.Header, src[:m.Head]...)
	p.Header = append(p.Header, src[m.Head+len(elements):]...)

	p.mark(k, elements, m.Masking)
	p.Kept = resized(p.Kept, len(elements))
	p.Kept = p.Kept[:k.Compact(p.Kept[:cap(p.Kept)], elements, p.Bitmap[:cap(p.Bitmap)], m.Size)]
}

// CountKept returns how many bytes of src the mask would keep. It overwrites the bitmap.
func (p *Parts) CountKept(k *kernel.Set, src []byte, m Mask) int {
	elements := m.elements(src)
	if m.Repeats {
		m.Fill = fillAt(elements, m.Size)
	}
	p.mark(k, elements, m.Masking)
	return m.Size * k.CountOnes(p.Bitmap[:cap(p.Bitmap)], len(p.Bitmap))
}

func (p *Parts) mark(k *kernel.Set, elements []byte, m kernel.Masking) {
	p.Bitmap = resized(p.Bitmap, (len(elements)/m.Size+7)/8)
	k.Mark(p.Bitmap[:cap(p.Bitmap)], elements, m, &p.marker)
}

// bitmapMasks suit three kinds of bitmap: mostly zeros, mostly ones, and long runs of either.
var bitmapMasks = [...]kernel.Masking{{Size: 1}, {Size: 1, Fill: 0xFF}, {Size: 1, Repeats: true}}

// SplitBitmap is Split for the bitmap of another mask, most of whose bytes may be alike. It returns
// the mask that it has used, or none if that would keep too many.
func (p *Parts) SplitBitmap(k *kernel.Set, bitmap []byte) (best Mask) {
	fewest := len(bitmap)
	for _, masking := range bitmapMasks {
		m := Mask{Masking: masking}
		if kept := p.CountKept(k, bitmap, m); kept < fewest {
			best, fewest = m, kept
		}
	}
	if !leavesOut(fewest, len(bitmap), leastOfBitmap) {
		return Mask{}
	}
	p.Split(k, bitmap, best)
	return best
}
