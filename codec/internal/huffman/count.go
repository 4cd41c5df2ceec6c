package huffman

import "github.com/hzip/hzip/codec/internal/kernel"

// Counts holds how often each byte value occurs.
type Counts [256]uint32

// window is the number of neighbouring bytes that a sample takes at once.
const window = 16

// Add counts every byte of src.
func (c *Counts) Add(src []byte) {
	c.AddSample(src, 1)
	for _, b := range src[len(src)&^(window-1):] {
		c[b]++
	}
}

// AddSample counts one window of src in every stride. Its place in the stride
// varies, or lines and records of some sizes would always show the same columns.
func (c *Counts) AddSample(src []byte, stride int) {
	const goldenRatio = 40503 // of 2^16: its multiples spread evenly
	var turn uint16
	for i := 0; i+window <= len(src); i += stride * window {
		turn += goldenRatio
		w := (*[window]byte)(src[min(i+int(turn)*stride>>16*window, len(src)-window):])
		c[w[0]]++
		c[w[1]]++
		c[w[2]]++
		c[w[3]]++
		c[w[4]]++
		c[w[5]]++
		c[w[6]]++
		c[w[7]]++
		c[w[8]]++
		c[w[9]]++
		c[w[10]]++
		c[w[11]]++
		c[w[12]]++
		c[w[13]]++
		c[w[14]]++
		c[w[15]]++
	}
}

// fewMissing is the number of unseen symbols below which they all get a code
// unsought. Data that varied has most of them somewhere.
const fewMissing = 96

// AddMissed makes a sample of src fit to build a code from: it gives the bytes
// that the sample missed half the weight of those seen once. seen is scratch.
func (c *Counts) AddMissed(k *kernel.Set, src []byte, seen *kernel.ByteSet) {
	missing := len(c) - seen.SetNonZero((*[256]uint32)(c))
	var least uint32
	if missing < fewMissing {
		least, missing = 1, 0
	}
	for b, count := range c {
		c[b] = max(2*count, least)
	}
	for ; missing > 0; missing-- {
		src = src[k.FindAbsent(src, seen):]
		if len(src) == 0 {
			return
		}
		seen.Add(src[0])
		c[src[0]] = 1
	}
}

// Sum sets c to a + b.
func (c *Counts) Sum(a, b *Counts) {
	for i := range c {
		c[i] = a[i] + b[i]
	}
}
