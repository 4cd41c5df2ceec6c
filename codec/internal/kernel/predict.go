package kernel

import (
	"encoding/binary"
	"math/bits"
)

// MaxChannels is the most elements of a record from which one can be subtracted.
const MaxChannels = 4

// A Prediction turns records of numbers into residuals, which are small where
// neighbours are alike. Each is stored in zigzag form: 0, -1, 1, -2 become 0, 1, 2, 3.
type Prediction struct {
	Element
	Width int // of a record, in bytes
	// Deltas is how often the record before is subtracted: 0, 1 or 2.
	Deltas int
	// Base counts, from 1, the element that is subtracted from the record's others.
	// It is 0 for none, and needs elements of up to 4 bytes.
	Base int
}

// History is how many bytes before a record its residuals depend on.
func (p Prediction) History() int { return p.Deltas * p.Width }

// Valid reports whether the loops take p.
func (p Prediction) Valid() bool {
	return p.valid() && p.Width > 0 && p.Width%p.Size == 0 && p.Deltas >= 0 && p.Deltas <= 2 &&
		(p.Base == 0 || p.Base > 0 && p.Base*p.Size <= p.Width && p.Width > p.Size && p.Width <= MaxChannels*p.Size && p.Size <= 4)
}

// vectorPart returns how many of n bytes a loop may take that runs past its end.
func (p Prediction) vectorPart(n, room int) int {
	if room -= 4*max(p.Width, 16) + 16; room < n {
		return max(room, 0) / p.Width * p.Width
	}
	return n
}

// Predict writes the residuals of n bytes of records to dst. Those follow their
// history in src. Both may be longer, which saves time; the rest of dst is scratch.
func (k *Set) Predict(dst, src []byte, n int, p Prediction) {
	room := min(len(dst), len(src)-p.History())
	require(p.Valid() && n >= 0 && n <= room && n%p.Width == 0)
	done := p.vectorPart(n, room)
	if done > 0 {
		k.predict(dst, src, done, p)
	}
	if done < n {
		predictGo(dst[done:], src[done:], n-done, p)
	}
}

// Restore undoes Predict: it writes n bytes of records after their history in dst.
func (k *Set) Restore(dst, residuals []byte, n int, p Prediction) {
	room := min(len(dst)-p.History(), len(residuals))
	require(p.Valid() && n >= 0 && n <= room && n%p.Width == 0)
	done := p.vectorPart(n, room)
	if done > 0 {
		k.restore(dst, residuals, done, p)
	}
	if done < n {
		restoreGo(dst[done:], residuals[done:], n-done, p)
	}
}

// MinRow is how far an operand of Combine must lie behind dst, if they overlap.
const MinRow = Chunk

// Combine sets each element of dst to that of a, plus or minus that of b. It goes
// from front to back, and dst may be a.
func (k *Set) Combine(dst, a, b []byte, e Element, subtract bool) {
	require(e.valid() && len(dst)%e.Size == 0 && len(a) >= len(dst) && len(b) >= len(dst))
	const turn = 96                       // whole vectors for every element size
	n := max(len(dst)-4, 0) / turn * turn // loads of three-byte elements take four bytes more
	if n > 0 {
		k.combine(dst[:n], a, b, e, subtract)
	}
	combineGo(dst[n:], a[n:], b[n:], e, subtract)
}

// The Go loops keep an element in the top bits of a word, where it wraps by itself.

func (e Element) load(b []byte) uint64 {
	var x uint64
	if len(b) >= 8 {
		x = binary.LittleEndian.Uint64(b)
	} else {
		for i := range e.Size {
			x |= uint64(b[i]) << (8 * i)
		}
	}
	if x <<= e.spare(); e.BigEndian {
		return bits.ReverseBytes64(x) << e.spare()
	}
	return x
}

func (e Element) store(b []byte, x uint64) {
	if e.BigEndian {
		x = bits.ReverseBytes64(x)
	} else {
		x >>= e.spare()
	}
	for i := range b[:e.Size] {
		b[i], x = byte(x), x>>8
	}
}

// spare is the number of bits below an element.
func (e Element) spare() uint { return uint(64-8*e.Size) % 64 }

// history returns the value before a column's first, and how that had changed.
func (p Prediction) history(column []byte) (last, step uint64) {
	if p.Deltas > 0 {
		last = p.load(column[p.History()-p.Width:])
	}
	if p.Deltas > 1 {
		step = last - p.load(column)
	}
	return last, step
}

// keeps has all bits set for each of the two that Deltas calls for.
func (p Prediction) keeps() (last, step uint64) {
	return -uint64(min(p.Deltas, 1)), -uint64(p.Deltas / 2)
}

// baseFor returns how far from a column its base lies, or 0.
func (p Prediction) baseFor(column int) int { return min(p.Base, 1) * ((p.Base-1)*p.Size - column) }

func predictGo(dst, src []byte, n int, p Prediction) {
	keepLast, keepStep := p.keeps()
	for column := 0; column < p.Width; column += p.Size {
		last, step := p.history(src[column:])
		base := p.baseFor(column)
		if base != 0 {
			baseLast, baseStep := p.history(src[column+base:])
			last, step = last-baseLast, step-baseStep
		}
		records := src[p.History():]
		for i := column; i < n; i += p.Width {
			x := p.load(records[i:])
			if base != 0 {
				x -= p.load(records[i+base:])
			}
			d := x - last - step
			last, step = x&keepLast, (x-last)&keepStep
			p.store(dst[i:], d<<1^uint64(int64(d)>>63))
		}
	}
}

func restoreGo(dst, residuals []byte, n int, p Prediction) {
	keepLast, keepStep := p.keeps()
	lowest := uint64(1) << p.spare()
	signed := func(z uint64) uint64 { return z&^lowest>>1 ^ -(z & lowest) }
	for column := 0; column < p.Width; column += p.Size {
		last, step := p.history(dst[column:])
		base, records := p.baseFor(column), dst[p.History():]
		for i := column; i < n; i += p.Width {
			d := signed(p.load(residuals[i:]))
			if base != 0 {
				d += signed(p.load(residuals[i+base:]))
			}
			x := last + step + d
			last, step = x&keepLast, (step+d)&keepStep
			p.store(records[i:], x)
		}
	}
}

func combineGo(dst, a, b []byte, e Element, subtract bool) {
	for i := 0; i < len(dst); i += e.Size {
		if x, y := e.load(a[i:]), e.load(b[i:]); subtract {
			e.store(dst[i:], x-y)
		} else {
			e.store(dst[i:], x+y)
		}
	}
}
