// Package planes codes numeric data. It treats a block as fixed-size records
// and codes byte 0 of every record as one sequence, byte 1 as the next, and so
// on: exponents and high bytes then compress, and noise is stored as it is.
//
//	layout.go  how the records lie, and what is done to their numbers
//	stored.go  a layout's two stored forms
//	encode.go  records to planes
//	decode.go  planes to records
//
// The search for a layout:
//
//	probe.go       its course: each likely width in turn
//	rules.go       its tuned values
//	width.go       the likely widths of a record
//	candidates.go  the layouts that are tried for one width
//	judge.go       what a layout would give, from a sample
//	row.go         the likeliest length of a row
//	period.go      rows as records that are too wide
//	integers.go    a shorter search, for integers of a known size
package planes

import "github.com/hzip/hzip/codec/internal/kernel"

// MaxWidth is the size of the largest record.
const MaxWidth = 64

// A Layout describes the records of a block, and their transform: none, Rotate, or
// a prediction.
type Layout struct {
	kernel.Prediction
	Head int // bytes before the first record, stored as they are
	// Rotate turns each element left by one bit, so that a float's exponent fills a byte.
	Rotate bool
	// Row is how many records earlier the one above lies, which is subtracted first; or 0.
	Row int
}

func (l Layout) predicts() bool { return l.Deltas > 0 || l.Row > 0 }

// Exists is false for the zero value, which stands for plain bytes.
func (l Layout) Exists() bool { return l.Width > 0 }

// minRecords is the fewest that are worth a sequence for each of their bytes. It is enough to judge them, too.
const minRecords = 80

// Suits reports that a block of n bytes is long enough for l.
func (l Layout) Suits(n int) bool { return n >= minRecords*l.Width && n > l.Head+l.Row*l.Width }

// After returns the same layout for the block that follows one of n bytes.
func (l Layout) After(n int) Layout { return l.Shifted(l.Width - n%l.Width) }

// Shifted returns the same layout for a block with n more bytes in front.
func (l Layout) Shifted(n int) Layout {
	l.Head += n
	return l.withDeltas(l.Deltas)
}

// records returns the number of whole records in a block of n bytes.
func (l Layout) records(n int) int { return (n - l.Head) / l.Width }

// slab is the number of records that are transformed and transposed at once,
// few enough to stay in the first cache between the two.
func (l Layout) slab() int { return slabSize / l.Width &^ (kernel.Chunk - 1) }

const slabSize = 8 << 10

// slabRoom adds a history before a slab, and room for the loops to run past its end.
const slabRoom = slabSize + 8*MaxWidth

// A stack is the memory for the planes of one block.
type stack struct {
	planes [MaxWidth][]byte
	memory []byte
}

// cut returns width planes of n bytes, with spare capacity.
func (s *stack) cut(width, n int) [][]byte {
	// The extra chunk keeps the planes from sharing cache sets.
	stride := kernel.Padded(n) + kernel.Chunk
	if len(s.memory) < width*stride {
		s.memory = kernel.Aligned(width * stride)
	}
	for j := range width {
		s.planes[j] = s.memory[j*stride:][:n:stride]
	}
	return s.planes[:width]
}
