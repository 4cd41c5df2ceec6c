//go:build !purego && (amd64 || arm64)

package kernel

import "sync/atomic"

// shuffles let one loop serve records of any width. A vector
// takes as many whole records as is a power of two, or a strip of a wide one. Each
// element gets a lane, and one of three bytes the top of a lane of four.
type shuffles struct {
	in, out [16]byte    // between memory and lanes
	base    [16]byte    // the base, in the lanes of its record's other elements
	history [16]byte    // one record from memory, in the place of each
	last    [16]byte    // the last record, in the place of each
	shifts  [4][16]byte // up by 1, 2, 4 and 8 records, for a prefix sum
	lowest  uint64      // the lowest bit of each element
	bytes   int         // of memory that a vector takes
	steps   int         // the shifts that are needed
	hasBase int         // 0 if not
}

// perVector is how many bytes of elements fit the lanes.
func (e Element) perVector() int {
	if e.Size == 3 {
		return 12
	}
	return 16
}

// laneByte returns where in a vector the byte at an offset in memory lies, for lanes of so many bytes.
func (e Element) laneByte(at, lane int) int {
	element, significance := at/e.Size, at%e.Size
	if e.BigEndian {
		significance = e.Size - 1 - significance
	}
	return element*lane + lane - e.Size + significance
}

var knownShuffles [9][2][17][MaxChannels + 1]atomic.Pointer[shuffles]

func shufflesFor(e Element, width, base int) *shuffles {
	order := 0
	if e.BigEndian {
		order = 1
	}
	width = min(width, e.perVector())
	slot := &knownShuffles[e.Size][order][width][base]
	if slot.Load() == nil {
		slot.Store(newShuffles(e, width, base))
	}
	return slot.Load()
}

func newShuffles(e Element, width, base int) *shuffles {
	lane := 16 * e.Size / e.perVector()
	p := &shuffles{bytes: width, hasBase: base}
	for ; 2*p.bytes <= e.perVector(); p.steps++ {
		p.bytes *= 2
	}
	for _, shuffle := range []*[16]byte{&p.in, &p.out, &p.base, &p.history, &p.last, &p.shifts[0], &p.shifts[1], &p.shifts[2], &p.shifts[3]} {
		for i := range shuffle {
			shuffle[i] = none
		}
	}
	record, used := width/e.Size*lane, p.bytes/e.Size*lane // in bytes of the vector
	for at := range p.bytes {
		i := e.laneByte(at, lane)
		p.in[i] = byte(at)
		p.out[at] = byte(i)
		p.history[i] = byte(at % width)
		p.last[i] = byte(used - record + i%record)
		if base > 0 && i%record/lane != base-1 {
			p.base[i] = byte(i - i%record + (base-1)*lane + i%lane)
		}
		for step := range p.shifts {
			if from := i - record<<step; from >= 0 {
				p.shifts[step][i] = byte(from)
			}
		}
	}
	for i := lane - e.Size; i < 8; i += lane {
		p.lowest |= 1 << (8 * i)
	}
	return p
}

func (r *recordLoops) predict(dst, src []byte, n int, p Prediction) {
	width := p.Width
	if p.Base == 0 { // no element looks at another, so vectors need not keep to records
		width = p.perVector()
	}
	r.predictBySize[p.Size](&dst[0], &src[p.History()], n, p.Width, p.Deltas, shufflesFor(p.Element, width, p.Base))
}

func (r *recordLoops) restore(dst, residuals []byte, n int, p Prediction) {
	shuffles, strip := shufflesFor(p.Element, p.Width, p.Base), min(p.Width, p.perVector())
	for column := 0; column < p.Width; column += strip {
		at := min(column, p.Width-strip) // the last strip may overlap the one before
		r.restoreBySize[p.Size](&dst[p.History()+at], &residuals[at], n, p.Width, p.Deltas, max(shuffles.bytes, p.Width), shuffles)
	}
}

func (r *recordLoops) combine(dst, a, b []byte, e Element, subtract bool) {
	r.combineBySize[e.Size](dst, a, b, subtract, shufflesFor(e, e.perVector(), 0))
}
