package kernel

import "math"

// Counts holds how often each byte value occurs. They add up to at most 1<<17 for Tally.
type Counts = [256]uint32

// LogBits is the number of bits after the point in a logarithm.
const LogBits = 10

// curve is 0.3466 of 2^16: the height of the parabola that corrects a linear interpolation
// of the logarithm between two powers of two.
const curve = 22715

// Log2 returns the logarithm of 0 < x < 1<<24, to within 0.008. It is the same on
// every machine, and a vector can follow its steps.
func Log2(x uint32) uint32 {
	line := math.Float32bits(float32(int32(x))) >> 7
	bulge := (line & 0xFFFF) * (^line & 0xFFFF) >> 16 * curve >> 16
	return (line + bulge - 127<<16) >> (16 - LogBits)
}

// A Tally sums up counts.
type Tally struct {
	Total, Zeros, Ones uint32
	Logs               uint32 // each count times its logarithm
}

// Tally sums up c for an estimate of its entropy.
func (k *Set) Tally(c *Counts) Tally {
	var t Tally
	t.Total, t.Zeros, t.Ones, t.Logs = k.tally(c)
	return t
}

// Sum sets dst to a + b.
func (k *Set) Sum(dst, a, b *Counts) { k.sum(dst, a, b) }

func tallyGo(c *Counts) (total, zeros, ones, logs uint32) {
	for _, count := range c {
		total += count
		zeros += (count - 1) >> 31
		ones += (count ^ 1 - 1) >> 31
		logs += count * Log2(count)
	}
	return total, zeros, ones, logs
}

func sumGo(dst, a, b *Counts) {
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}
