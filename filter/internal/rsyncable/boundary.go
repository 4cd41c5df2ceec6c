package rsyncable

// A boundary follows each hit: a byte at which a rolling hash has so many bits clear,
// unless that also held less than minGap before. Hits depend on nearby bytes alone, so an
// edit moves no boundary far from it.
//
// The short hash covers 28 bytes and is quick. In a log of a few different lines it takes
// only a few values, and hits never or always. So once it has given no boundary for
// quietSpan, the long hash joins it.
const (
	mask      = (1<<18 - 1) << 10 // of the short hash: a hit once in 256 KiB
	minGap    = 16 << 10
	quietSpan = 512 << 10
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
	hash  uint32
	short spacing
	quiet int64 // bytes since the short hash gave a boundary

	long        longHash
	longSpacing spacing
}

// A spacing counts the bytes since a hash's last hit.
type spacing int64

// pass goes on by n bytes, and reports whether they end in a boundary.
func (s *spacing) pass(n int, hit bool) (boundary bool) {
	*s += spacing(n)
	if hit {
		boundary, *s = *s >= minGap, 0
	}
	return boundary
}

// next returns how many bytes of p come before the next boundary, if it has one.
func (f *finder) next(p []byte) (n int, found bool) {
	for n < len(p) && !found {
		rest, before := p[n:], f.hash
		step := int64(minGap) // little is then scanned twice
		if f.quiet < quietSpan {
			step = quietSpan - f.quiet
		}
		rest = rest[:min(int64(len(rest)), step)]
		passed, hit := f.scan(rest)
		if f.quiet >= quietSpan {
			var longPassed int
			longPassed, found = f.nextLong(rest[:passed])
			if longPassed < passed { // the short hash has gone too far
				f.hash = before
				passed, hit = f.scan(rest[:longPassed])
			}
		}
		n += passed
		f.quiet += int64(passed)
		if f.short.pass(passed, hit) {
			found, f.quiet = true, 0
			f.long, f.longSpacing = longHash{}, 0
		}
	}
	return n, found
}

func (f *finder) nextLong(p []byte) (n int, found bool) {
	for n < len(p) && !found {
		passed, hit := f.long.scan(p[n:], longHit)
		n += passed
		found = f.longSpacing.pass(passed, hit)
	}
	return n, found
}

// scan goes up to the next hit of the short hash.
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
