package reference

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

func (c *cursor) u64() uint64  { return binary.LittleEndian.Uint64(c.bytes(8)) }
func (c *cursor) f64() float64 { return math.Float64frombits(c.u64()) }

func (c *cursor) inner(n int) []byte {
	switch c.byte() {
	case 3:
		return c.sequence(n)
	case 4:
		return c.planes(n)
	case 7:
		return c.predicted(n)
	}
	c.require(false, "invalid kind of an inner payload")
	return nil
}

// formula reads the fields from base on, and returns steps 1 and 2.
func (c *cursor) formula(isFloat bool, size int) func(u uint64) uint64 {
	base := int64(c.u64())
	if !isFloat {
		step := c.u64()
		return func(u uint64) uint64 { return uint64(base) + u*step }
	}
	step := c.f64()
	divisor := c.f64()
	zero := c.f64()
	c.require(base >= -1<<50 && base <= 1<<50, "invalid base")
	c.require(step >= 0x1p-256 && step <= 0x1p256, "invalid step")
	c.require(divisor >= 0x1p-256 && divisor <= 0x1p256, "invalid divisor")
	c.require(zero >= -0x1p256 && zero <= 0x1p256, "invalid zero")
	return func(u uint64) uint64 {
		// Each conversion makes Go round there.
		k := float64(base + int64(u))
		p := float64(k * step)
		q := float64(p / divisor)
		r := float64(q + zero)
		if size == 4 {
			return uint64(math.Float32bits(float32(r)))
		}
		return math.Float64bits(r)
	}
}

func (c *cursor) scaled(plainSize int) []byte {
	flags := c.byte()
	width := int(c.byte())
	headSize := int(c.varint(3))
	size := 4
	if flags&1 != 0 {
		size = 8
	}
	c.require(flags < 8, "unknown kind of numbers")
	c.require(width >= 1 && width <= 4 || width == 8 && size == 8, "invalid width")
	formula := c.formula(flags&4 != 0, size)
	if !c.require(headSize+size <= plainSize, "the head leaves no room for a number") {
		return nil
	}
	n := (plainSize - headSize) / size
	plain, tail := slices.Clone(c.bytes(headSize)), c.bytes(plainSize-headSize-n*size)
	corrections := c.sequence(n)
	integers := c.inner(n * width)
	var misfits []byte
	if count := bytes.Count(corrections, []byte{255}); count > 0 {
		misfits = c.inner(count * size)
	}
	if c.err != nil {
		return nil
	}
	for i, correction := range corrections {
		if correction == 255 {
			plain = append(plain, misfits[:size]...)
			misfits = misfits[size:]
			continue
		}
		var stored [8]byte
		copy(stored[:], integers[i*width:][:width])
		u := binary.LittleEndian.Uint64(stored[:]) % (1 << 48)
		number := binary.LittleEndian.AppendUint64(nil, formula(u)+signed(uint64(correction)))[:size]
		if flags&2 != 0 {
			slices.Reverse(number)
		}
		plain = append(plain, number...)
	}
	return append(plain, tail...)
}
