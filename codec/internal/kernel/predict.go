package kernel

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
	room -= 4*max(p.Width, 16) + 16
	if room < n {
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

// Restore undoes Predict, by a prefix sum for each delta. It writes n bytes of records after their history in dst.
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

// Combine sets each element of dst to the element of a, plus or minus the element of b. It goes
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

// eachColumn visits the columns of n bytes of records. The base of a record comes first.
func (p Prediction) eachColumn(n int, visit func(at, records int, isBase bool)) {
	base := max(p.Base-1, 0) * p.Size
	for at := 0; at < n; at += columnSize * p.Width {
		records := min(columnSize, (n-at)/p.Width)
		visit(at+base, records, p.Base > 0)
		for column := 0; column < p.Width; column += p.Size {
			if column != base {
				visit(at+column, records, false)
			}
		}
	}
}

// keeps returns masks that keep the last value if Deltas is at least 1, and the last step if it is 2.
func (p Prediction) keeps() (last, step uint64) {
	return -uint64(min(p.Deltas, 1)), -uint64(p.Deltas / 2)
}

// history returns the value before a column's first, and how that had changed.
func (p Prediction) history(before []byte) (last, step uint64) {
	var values [2]uint64
	p.loadColumn(values[2-p.Deltas:], before, p.Width)
	return values[1], values[1] - values[0]
}

func predictGo(dst, src []byte, n int, p Prediction) {
	var column, base [columnSize]uint64
	p.eachColumn(n, func(at, records int, isBase bool) {
		last, step := p.history(src[at:])
		p.loadColumn(column[:records], src[p.History()+at:], p.Width)
		p.predictColumn(column[:records], &base, last, step, isBase)
		p.storeColumn(dst[at:], p.Width, column[:records])
	})
}

// predictColumn leaves a base's residuals in base, and takes those from any other's.
func (p Prediction) predictColumn(column []uint64, base *[columnSize]uint64, last, step uint64, isBase bool) {
	keepLast, keepStep := p.keeps()
	if isBase {
		clear(base[:])
	}
	sign := 63 - p.spare()
	for i, x := range column {
		change := x - last&keepLast
		d := change - step&keepStep - base[uint(i)%columnSize]
		last, step, column[i] = x, change, d<<1^-(d>>(sign%64)&1)
		if isBase {
			base[uint(i)%columnSize] = d
		}
	}
}

func restoreGo(dst, residuals []byte, n int, p Prediction) {
	var column, base [columnSize]uint64
	p.eachColumn(n, func(at, records int, isBase bool) {
		last, step := p.history(dst[at:])
		p.loadColumn(column[:records], residuals[at:], p.Width)
		p.restoreColumn(column[:records], &base, last, step, isBase)
		p.storeColumn(dst[p.History()+at:], p.Width, column[:records])
	})
}

func (p Prediction) restoreColumn(column []uint64, base *[columnSize]uint64, last, step uint64, isBase bool) {
	keepLast, keepStep := p.keeps()
	if isBase {
		clear(base[:])
	}
	for i, x := range column {
		d := x>>1 ^ -(x & 1) + base[uint(i)%columnSize]
		if isBase {
			base[uint(i)%columnSize] = d
		}
		step = step&keepStep + d
		last = last&keepLast + step
		column[i] = last
	}
}

func combineGo(dst, a, b []byte, e Element, subtract bool) {
	var room [2][MinRow]uint64
	for at := 0; at < len(dst); {
		n := min(MinRow, len(dst)-at) / e.Size // so that none depends on another
		x, y := room[0][:n], room[1][:n]
		e.loadColumn(x, a[at:], e.Size)
		e.loadColumn(y, b[at:], e.Size)
		for i, other := range y {
			if subtract {
				other = -other
			}
			x[i] += other
		}
		e.storeColumn(dst[at:], e.Size, x)
		at += n * e.Size
	}
}
