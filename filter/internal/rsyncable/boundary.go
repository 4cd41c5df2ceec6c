package rsyncable

// A boundary follows each byte at which a hash of the last 28 bytes has 18 bits
// clear, unless that also held less than minGap before. Both depend on nearby bytes
// alone, so an edit moves no boundary far from it.
const (
	mask   = (1<<18 - 1) << 10 // a hit once in 256 KiB
	minGap = 16 << 10
)

// gear[0] gives each byte a fixed, well-mixed number, and gear[k] is that shifted left by k.
var gear = func() (tables [4][256]uint32) {
	for i := range 256 {
		x := (uint64(i) + 1) * 0x9E3779B97F4A7C15
		x = (x ^ x>>32) * 0xD6E8FEB86659FD93
		for k := range tables {
			tables[k][i] = uint32(x>>32) << k
		}
	}
	return tables
}()

type finder struct {
	hash     uint32
	sinceHit int64
}

// next returns how many bytes of p come before the next boundary, if it has one.
func (f *finder) next(p []byte) (n int, found bool) {
	for n < len(p) && !found {
		passed, hit := f.scan(p[n:])
		n, f.sinceHit = n+passed, f.sinceHit+int64(passed)
		if hit {
			found, f.sinceHit = f.sinceHit >= minGap, 0
		}
	}
	return n, found
}

// scan goes up to the next hit.
func (f *finder) scan(p []byte) (n int, hit bool) {
	h, g := f.hash, &gear
	// With one shift for four bytes, each waits for only an addition.
	for rest := p; len(rest) >= 4; rest, n = rest[4:], n+4 {
		a := h<<4 + g[3][rest[0]]
		b := a + g[2][rest[1]]
		c := b + g[1][rest[2]]
		d := c + g[0][rest[3]]
		if a&(mask<<3) == 0 || b&(mask<<2) == 0 || c&(mask<<1) == 0 || d&mask == 0 {
			break
		}
		h = d
	}
	for ; n < len(p) && !hit; n++ {
		h = h<<1 + g[0][p[n]]
		hit = h&mask == 0
	}
	f.hash = h
	return n, hit
}
