// Package scaled codes numbers that are small integers in disguise: floats that were decimals or
// are multiples of a step, and integers with a common divisor. Their low bytes look like noise to
// package planes. This package finds the integers, which the caller then codes as planes.
//
// Each number has a correction of one byte, for its last place. One that does not fit, such as a
// NaN, is a misfit, and is stored whole.
//
//	stored.go    the header of a payload
//	parts.go     numbers to integers, corrections and misfits
//	integers.go  the loops for numbers that are integers themselves
//	decode.go    and back
//
// The search for a scale:
//
//	find.go      its course: each size, byte order and phase in turn
//	sample.go    the numbers that it looks at
//	divisor.go   the greatest common divisor of most of them
//	decimal.go   floats with a few decimal places
//	step.go      floats that lie on an even grid
//
// The output must be the same on every processor. So this package uses only the floating-point operations
// that IEEE 754 defines exactly, and rounds each product by a conversion, which keeps Go from fusing it with a sum.
package scaled

import "github.com/hzip/hzip/codec/internal/kernel"

// A Format says what kind of numbers a block holds, and where they start.
type Format struct {
	kernel.Element // of 4 or 8 bytes
	IsFloat        bool
	Head           int // bytes before the first number
}

// count returns how many whole numbers a block of n bytes has.
func (f Format) count(n int) int { return (n - f.Head) / f.Size }

// A Scale says which integer stands for each number of a block.
type Scale struct {
	Format
	// Columns is how many numbers make a record.
	Columns int
	// A number whose integer is not between Low and High is a misfit.
	Low, High float64
	// Floats is for floats.
	Floats kernel.FloatScale
	// An integer is First plus a multiple of Step.
	First, Step uint64
}

// Exists is false for the zero value, which stands for no scale.
func (s *Scale) Exists() bool { return s.Size > 0 }

// maxInteger bounds the encoder's integers, so that any two differ by less than kernel.MaxOffset.
const maxInteger = 1<<47 - 1
