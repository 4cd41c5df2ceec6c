package huffman

import (
	"encoding/binary"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// Counts holds how often each byte value occurs.
type Counts [256]uint32

// snippet is the number of neighbouring bytes that a sample takes at once.
const snippet = 16

// goldenRatio is that share of 2^16. Its multiples spread evenly.
const goldenRatio = 40503

// snippetAt returns one of the stride snippets from src[i] on, which turn picks as a share of 2^16.
func snippetAt(src []byte, i, stride int, turn uint16) *[snippet]byte {
	return (*[snippet]byte)(src[min(i+int(turn)*stride>>16*snippet, len(src)-snippet):])
}

// For fewBytes, a second table takes longer to clear and to add than it saves.
const fewBytes = 512

// A Counter holds the working memory for counting.
type Counter struct {
	Kernels *kernel.Set
	// odd takes every second byte, as a count that has just been raised is slow to read.
	odd Counts
}

// Count sets c to the counts of one snippet of src in every stride, or with a stride
// of 1 to the counts of all its bytes. The snippet's place in the stride varies, or lines
// and records of some sizes would always show the same columns.
func (counter *Counter) Count(c *Counts, src []byte, stride int) {
	*c = Counts{}
	odd := c
	if len(src) > fewBytes*stride {
		odd = &counter.odd
		*odd = Counts{}
	}
	var turn uint16
	for i := 0; i+snippet <= len(src); i += stride * snippet {
		turn += goldenRatio
		w := snippetAt(src, i, stride, turn)
		if same := uint64(w[0]) * 0x0101010101010101; (binary.LittleEndian.Uint64(w[:])^same)|(binary.LittleEndian.Uint64(w[8:])^same) == 0 {
			c[w[0]] += snippet // one by one, each would wait for the last
			continue
		}
		c[w[0]]++
		odd[w[1]]++
		c[w[2]]++
		odd[w[3]]++
		c[w[4]]++
		odd[w[5]]++
		c[w[6]]++
		odd[w[7]]++
		c[w[8]]++
		odd[w[9]]++
		c[w[10]]++
		odd[w[11]]++
		c[w[12]]++
		odd[w[13]]++
		c[w[14]]++
		odd[w[15]]++
	}
	if stride == 1 {
		for _, b := range src[len(src)&^(snippet-1):] {
			c[b]++
		}
	}
	if odd != c {
		c.Sum(counter.Kernels, c, odd)
	}
}

// FewMissing is a number of unseen symbols so small that the data has most of them somewhere.
const FewMissing = 96

// AddMissed makes a sample of src fit to build a code from: it gives the bytes
// that the sample missed half the weight of those seen once. If it missed under
// fewMissing, they all get that weight, which spares a search of src. seen is scratch.
func (c *Counts) AddMissed(k *kernel.Set, src []byte, seen *kernel.ByteSet, fewMissing int) {
	missing := int(k.Tally((*kernel.Counts)(c)).Zeros)
	if missing < fewMissing {
		for b, count := range c {
			c[b] = 2*count + (count-1)>>31
		}
		return
	}
	seen.SetNonZero((*kernel.Counts)(c))
	c.Sum(k, c, c)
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
func (c *Counts) Sum(k *kernel.Set, a, b *Counts) {
	k.Sum((*kernel.Counts)(c), (*kernel.Counts)(a), (*kernel.Counts)(b))
}
