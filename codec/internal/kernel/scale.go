package kernel

import (
	"encoding/binary"
	"math"
)

// Go may fuse a multiplication and an addition into one instruction, which rounds only once. Every
// processor must get the same bits, so each product here is rounded by a conversion to float64.

const (
	// Misfit is the correction of a float that no integer comes close to.
	Misfit = 255
	// MaxOffset bounds what is added to a base: only the low 48 bits of a stored integer count.
	MaxOffset = 1<<48 - 1

	// Adding roundingBias to a float below 2^51 rounds it to an integer, which the low bits of the sum then hold.
	roundingBias     = 0x1.8p52
	roundingBiasBits = 0x4338000000000000

	// scaleTurn is the number of values in a vector of AVX2.
	scaleTurn = 4
	// scaleSlab is the most that quantize takes in one call, few enough to stay in the first cache.
	scaleSlab = 512
)

// A FloatScale turns integers into floats.
type FloatScale struct{ Step, Divisor, Zero float64 }

// Value returns the float for k, which is a whole number.
func (s FloatScale) Value(k float64) float64 { return float64(float64(k*s.Step)/s.Divisor) + s.Zero }

// Inverse is the factor for Unrounded.
func (s FloatScale) Inverse() float64 { return s.Divisor / s.Step }

// Unrounded returns about the k whose Value is x.
func (s FloatScale) Unrounded(x, inverse float64) float64 { return float64((x - s.Zero) * inverse) }

// Nearest rounds a float below 2^51 to a whole number, and a tie to an even one.
func Nearest(x float64) float64 { return float64(x+roundingBias) - roundingBias }

// A Scaler holds what the loops need for one FloatScale and one kind of float. Set it before use.
type Scaler struct {
	element Element
	scale   FloatScale

	// The loops read these as vectors, so each holds one value several times.
	step, divisor, zero, inverse, low, high, bias [scaleTurn]float64
	base                                          [scaleTurn]int64 // for dequantize, with the bits of the bias added
	factor                                        [scaleTurn]int64 // the step of integers
	// The shuffles, for two values each. pack takes integers from 64 bits to their size and byte order.
	order, narrow, widen, pack [16]byte
	// least and most are the results of quantize.
	least, most [scaleTurn]float64
	values      [8 * scaleSlab]byte //nolint:unused // scratch for its assembly
}

func repeated[T float64 | int64](x T) [scaleTurn]T { return [scaleTurn]T{x, x, x, x} }

// Set chooses floats of 4 or 8 bytes, and their scale.
func (s *Scaler) Set(e Element, scale FloatScale) {
	require(e.Size == 4 || e.Size == 8)
	s.element = e
	s.scale = scale
	s.step = repeated(scale.Step)
	s.divisor = repeated(scale.Divisor)
	s.zero = repeated(scale.Zero)
	s.inverse = repeated(scale.Inverse())
	s.bias = repeated(roundingBias)
	for i := range s.order {
		s.order[i] = byte(i)
		if e.BigEndian {
			s.order[i] ^= byte(e.Size - 1)
		}
	}
}

// setStored prepares for integers that are stored in width bytes, less base.
func (s *Scaler) setStored(base int64, width int) {
	const zeroByte, counted = 0x80, 6
	s.base = repeated(base)
	for i := range s.widen {
		s.widen[i] = zeroByte
		if i%8 < min(width, counted) {
			s.widen[i] = byte(i/8*width + i%8)
		}
		s.narrow[i] = byte(i/width*8+i%width) % 16
	}
}

// Load returns the bits of the element at the start of src, which has 4 or 8 bytes.
func (e Element) Load(src []byte) uint64 {
	switch {
	case e.Size == 8 && e.BigEndian:
		return binary.BigEndian.Uint64(src)
	case e.Size == 8:
		return binary.LittleEndian.Uint64(src)
	case e.BigEndian:
		return uint64(binary.BigEndian.Uint32(src))
	}
	return uint64(binary.LittleEndian.Uint32(src))
}

// Store undoes Load. It drops the bits that do not fit.
func (e Element) Store(dst []byte, x uint64) {
	switch {
	case e.Size == 8 && e.BigEndian:
		binary.BigEndian.PutUint64(dst, x)
	case e.Size == 8:
		binary.LittleEndian.PutUint64(dst, x)
	case e.BigEndian:
		binary.BigEndian.PutUint32(dst, uint32(x))
	default:
		binary.LittleEndian.PutUint32(dst, uint32(x))
	}
}

// Float takes an element's bits as a float.
func (e Element) Float(bits uint64) float64 {
	if e.Size == 4 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// Bits rounds x to a float of the element's size.
func (e Element) Bits(x float64) uint64 {
	if e.Size == 4 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

// Signed takes the low bits of x as a signed number of the element's size.
func (e Element) Signed(x uint64) int64 {
	unused := uint(64-8*e.Size) % 64
	return int64(x<<unused) >> unused
}

// Quantize finds an integer for each float of src, and the correction that makes its Value that float: the
// difference of their bits, as a zigzag. If there is none below Misfit, or the integer is not between low and
// high, the correction is Misfit and the integer means nothing. Those bounds are within 2^50 of zero.
//
// It returns a range that holds all the other integers, or with least > most an empty one.
func (k *Set) Quantize(integers []int64, corrections, src []byte, s *Scaler, low, high float64) (least, most int64) {
	n, size := len(integers), s.element.Size
	require(len(corrections) >= n && len(src) >= n*size && -0x1p50 <= low && high <= 0x1p50)
	s.low, s.high = repeated(low), repeated(high)
	s.least, s.most = repeated(0x1p51), repeated(-0x1p51)
	done := n &^ (2*scaleTurn - 1) // AVX-512 takes twice as many
	for at := 0; at < done; at += scaleSlab {
		k.quantize(integers[at:min(at+scaleSlab, done)], corrections[at:], src[at*size:], s)
	}
	quantizeGo(integers[done:], corrections[done:], src[done*size:], s)
	return int64(min(s.least[0], s.least[1], s.least[2], s.least[3])), int64(max(s.most[0], s.most[1], s.most[2], s.most[3]))
}

func quantizeGo(integers []int64, corrections, src []byte, s *Scaler) {
	e, scale := s.element, s.scale
	least, most := s.least[0], s.most[0]
	for i := range integers {
		corrections[i] = Misfit
		bits := e.Load(src[i*e.Size:])
		unrounded := scale.Unrounded(e.Float(bits), s.inverse[0])
		if inRange := unrounded >= s.low[0] && unrounded <= s.high[0]; !inRange { // nor is a NaN
			continue
		}
		k := Nearest(unrounded)
		difference := e.Signed(bits - e.Bits(scale.Value(k)))
		zigzag := uint64(difference<<1 ^ difference>>63)
		if zigzag > Misfit {
			continue
		}
		integers[i] = int64(k)
		corrections[i] = byte(zigzag)
		if k < least {
			least = k
		}
		if k > most {
			most = k
		}
	}
	s.least[0], s.most[0] = least, most
}

// Narrow stores each integer less base in width bytes, little-endian. dst has 16 bytes to spare.
func (k *Set) Narrow(dst []byte, integers []int64, base int64, width int, s *Scaler) {
	require(width >= 1 && width <= 8 && len(dst) >= len(integers)*width+16)
	s.setStored(base, width)
	done := len(integers) &^ (scaleTurn - 1)
	if done > 0 {
		k.narrow(dst, integers[:done], width, s)
	}
	narrowGo(dst[done*width:], integers[done:], width, s)
}

func narrowGo(dst []byte, integers []int64, width int, s *Scaler) {
	for i, k := range integers {
		store(dst, i*width, uint64(k-s.base[0]))
	}
}

// Dequantize undoes Narrow and Quantize, for as many floats as there are corrections. Those of Misfit
// mean nothing. stored has 16 bytes to spare, and base is within 2^50 of zero.
func (k *Set) Dequantize(dst, stored, corrections []byte, base int64, width int, s *Scaler) {
	n, size := len(corrections), s.element.Size
	require(width >= 1 && width <= 8 && len(stored) >= n*width+16 && len(dst) >= n*size && -1<<50 <= base && base <= 1<<50)
	s.setStored(base+roundingBiasBits, width)
	done := max(n-2, 0) &^ (scaleTurn - 1) // a loop may read two corrections more
	if done > 0 {
		k.dequantize(dst, stored, corrections[:done], width, s)
	}
	dequantizeGo(dst[done*size:], stored[done*width:], corrections[done:], width, s)
}

// Multiply is Dequantize for integers, which are base plus a multiple of step.
func (k *Set) Multiply(dst, stored, corrections []byte, e Element, base, step int64, width int, s *Scaler) {
	n := len(corrections)
	require((e.Size == 4 || e.Size == 8) && width >= 1 && width <= 8 && len(stored) >= n*width+16 && len(dst) >= n*e.Size)
	s.element = e
	s.factor = repeated(step)
	s.setStored(base, width)
	for i := range s.pack {
		significance := i % e.Size
		if e.BigEndian {
			significance = e.Size - 1 - significance
		}
		s.pack[i] = byte(i/e.Size*8+significance) % 16
	}
	done := max(n-2, 0) &^ (scaleTurn - 1) // a loop may write two integers more
	if done > 0 {
		k.multiply(dst, stored, corrections[:done], width, e.Size, s)
	}
	multiplyGo(dst[done*e.Size:], stored[done*width:], corrections[done:], width, e.Size, s)
}

func multiplyGo(dst, stored, corrections []byte, width, size int, s *Scaler) {
	e, mask := s.element, storedMask(width)
	base, step := uint64(s.base[0]), uint64(s.factor[0])
	for i, correction := range corrections {
		e.Store(dst[i*size:], base+load(stored, i*width)&mask*step+unzigzag(correction))
	}
}

// storedMask keeps the bits that count of an integer that is stored in width bytes.
func storedMask(width int) uint64 { return (1<<(8*width) - 1) & MaxOffset }

// unzigzag turns 0, 1, 2, 3 into 0, -1, 1, -2.
func unzigzag(correction byte) uint64 { return uint64(correction>>1) ^ -uint64(correction&1) }

func dequantizeGo(dst, stored, corrections []byte, width int, s *Scaler) {
	e := s.element
	scale := s.scale
	mask := storedMask(width)
	for i, correction := range corrections {
		k := math.Float64frombits(uint64(s.base[0])+load(stored, i*width)&mask) - roundingBias
		e.Store(dst[i*e.Size:], e.Bits(scale.Value(k))+unzigzag(correction))
	}
}
