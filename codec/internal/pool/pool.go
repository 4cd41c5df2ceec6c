// Package pool lends byte buffers in power-of-two sizes, so that a small
// stream holds little memory and a warm one allocates none.
package pool

import (
	"math/bits"
	"sync"
)

const (
	smallestBits = 10
	// extra lets a class hold its power of two along with headers and padding.
	extra = 512
)

// Classes from firstLarge on, of 256 KiB and more, lie on shelves.
const firstLarge = 18 - smallestBits

var (
	small [firstLarge]sync.Pool
	large [32 - smallestBits - firstLarge]Shelf[[]byte]
)

func borrow(class int) (loan *[]byte) {
	if class < firstLarge {
		loan, _ = small[class].Get().(*[]byte)
	} else {
		loan = large[class-firstLarge].Get()
	}
	if loan == nil {
		loan = new(make([]byte, 0, 1<<(class+smallestBits)+extra))
	}
	return loan
}

func giveBack(loan *[]byte) {
	if class := classOf(cap(*loan)); class < firstLarge {
		small[class].Put(loan)
	} else {
		large[class-firstLarge].Put(loan)
	}
}

// A Buffer is a slice on loan. The zero value is empty and holds no memory.
type Buffer struct {
	B    []byte
	loan *[]byte
}

func classOf(size int) int {
	return max(bits.Len(uint(max(size-extra, 1)-1)), smallestBits) - smallestBits
}

// Grow makes room for n more bytes.
func (b *Buffer) Grow(n int) {
	if cap(b.B)-len(b.B) >= n {
		return
	}
	loan := borrow(classOf(len(b.B) + n))
	grown := append(*loan, b.B...)
	b.Release()
	b.B, b.loan = grown, loan
}

// Append adds p to the buffer.
func (b *Buffer) Append(p []byte) {
	b.Grow(len(p))
	b.B = append(b.B, p...)
}

// Resize discards the contents, and returns n bytes with spare room after them.
func (b *Buffer) Resize(n, spare int) []byte {
	b.B = b.B[:0]
	b.Grow(n + spare)
	b.B = b.B[:n]
	return b.B
}

// Release gives the memory back and leaves the buffer empty.
func (b *Buffer) Release() {
	if b.loan != nil {
		giveBack(b.loan)
	}
	*b = Buffer{}
}
