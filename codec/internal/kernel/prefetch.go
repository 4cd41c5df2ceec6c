package kernel

// A Prefetch brings a buffer into the cache bit by bit while the decoding loops
// work on others, so that waiting for memory overlaps with their work. It is a
// hint: it cannot fault, and changes no result. The zero value fetches nothing.
type Prefetch struct {
	rest []byte
	step int
}

// NewPrefetch fetches step bytes of buffer for each chunk that a loop takes.
func NewPrefetch(buffer []byte, step int) Prefetch { return Prefetch{buffer, step} }

// A sweep is one loop's share of a Prefetch.
type sweep struct {
	start *byte
	step  uintptr
}

// take returns the sweep for a loop that fills dst. With nothing left to fetch
// it stays on dst: a null address would cost a page walk each time.
func (p *Prefetch) take(dst []byte) sweep {
	if len(p.rest) == 0 {
		return sweep{start: &dst[0]}
	}
	s := sweep{&p.rest[0], uintptr(p.step)}
	p.rest = p.rest[min(len(dst)/Chunk*p.step, len(p.rest)):]
	return s
}
