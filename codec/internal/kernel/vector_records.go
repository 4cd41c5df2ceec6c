//go:build !purego && (amd64 || arm64)

package kernel

import "math/bits"

type (
	splitLoop func(planes [][]byte, at int, src []byte)
	joinLoop  func(dst []byte, planes [][]byte, at int)

	// The records of these two start at src[0] or dst[0], with the history before that. They take
	// n bytes, or up to four strides more.
	predictLoop func(dst, src *byte, n, width, deltas int, p *shuffles)
	restoreLoop func(dst, src *byte, n, width, deltas, stride int, p *shuffles)
	combineLoop func(dst, a, b []byte, subtract bool, p *shuffles)
)

// A strip is eight planes. It is passed by value, since a slice of it would have to be allocated.
type strip [8][]byte

// recordLoops are one instruction set's loops for records, of which each serves one width or element size.
type recordLoops struct {
	splitByWidth       [9]splitLoop
	joinByWidth        [9]joinLoop
	splitFloatsByWidth [5]splitLoop
	joinFloatsByWidth  [5]joinLoop
	splitStrip         func(planes strip, at int, src []byte, width int)
	joinStrip          func(dst []byte, planes strip, at, width int)
	rotateLanes        func(dst, src []byte, order *[16]byte, wrapped uint64, left, right int)
	predictBySize      [9]predictLoop
	restoreBySize      [9]restoreLoop
	combineBySize      [9]combineLoop
}

// addTo gives k the functions that choose among the loops.
func (r *recordLoops) addTo(k *Set) {
	k.split = r.split
	k.join = r.join
	k.splitFloats = func(planes [][]byte, at int, src []byte) { r.splitFloatsByWidth[len(planes)](planes, at, src) }
	k.joinFloats = func(dst []byte, planes [][]byte, at int) { r.joinFloatsByWidth[len(planes)](dst, planes, at) }
	k.rotate = r.rotate
	k.predict = r.predict
	k.restore = r.restore
	k.combine = r.combine
}

func (r *recordLoops) split(planes [][]byte, at int, src []byte) {
	switch width := len(planes); width {
	case 1:
		copy(planes[0][at:], src)
	case 2, 3, 4, 8:
		r.splitByWidth[width](planes, at, src)
	case 5, 6, 7:
		// A strip is stored from its last plane down, so the first plane takes the
		// columns that are too many, and then its own.
		r.splitStrip(fillStrip(planes), at, src, width)
	default:
		for column := 0; column < width; column += 8 {
			column := min(column, width-8) // the last strip may overlap the one before
			r.splitStrip(strip(planes[column:]), at, src[column:], width)
		}
	}
}

func (r *recordLoops) join(dst []byte, planes [][]byte, at int) {
	switch width := len(planes); width {
	case 1:
		copy(dst, planes[0][at:])
	case 2, 3, 4, 8:
		r.joinByWidth[width](dst, planes, at)
	case 5, 6, 7: // each record overwrites the columns that the one before had too many
		r.joinStrip(dst, fillStrip(planes), at, width)
	default:
		for column := 0; column < width; column += 8 {
			column := min(column, width-8)
			r.joinStrip(dst[column:], strip(planes[column:]), at, width)
		}
	}
}

// fillStrip makes up for missing planes with the first.
func fillStrip(planes [][]byte) (s strip) {
	for j := copy(s[:], planes); j < len(s); j++ {
		s[j] = planes[0]
	}
	return s
}

// byteOrders reverses each group of 1, 2, 4 or 8 bytes.
var byteOrders = func() (orders [4][16]byte) {
	for log := range orders {
		for i := range 16 {
			orders[log][i] = byte(i ^ (1<<log - 1))
		}
	}
	return orders
}()

// order is the shuffle between e's byte order and the processor's.
func (e Element) order() *[16]byte {
	if e.BigEndian {
		return &byteOrders[e.logSize()]
	}
	return &byteOrders[0]
}

func (e Element) logSize() int { return bits.TrailingZeros(uint(e.Size)) }

func (r *recordLoops) rotate(dst, src []byte, e Element, by int) {
	r.rotateLanes(dst, src, e.order(), e.lanes().lowBits(by), by, 8*e.Size-by)
}
