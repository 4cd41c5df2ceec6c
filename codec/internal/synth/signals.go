package synth

import (
	"encoding/binary"
	"math"
)

// Stereo is samples of size bytes, whose two channels differ by little.
func Stereo(n int, seed uint64, size int) []byte {
	r, unit := source(seed), float64(int(1)<<(8*size))/65536
	return records(n, func(dst []byte, i int) []byte {
		left := unit * (9000*math.Sin(float64(i)/40) + 300*r.NormFloat64())
		for _, x := range []float64{left, left + 3*unit*r.NormFloat64()} {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(int32(x)))[:len(dst)+size]
		}
		return dst
	})
}

// landscape returns heights between 0 and 1, of which each row is much like the one
// above, and rough along its length.
func landscape(seed uint64, columns int) func(i int) float64 {
	r, ridges := source(seed), make([]float64, columns)
	for x := 1; x < columns; x++ {
		ridges[x] = ridges[x-1]*0.99 + r.NormFloat64()/100
	}
	return func(i int) float64 {
		x, y := i%columns, float64(i/columns)
		return 0.5 + ridges[x] + math.Sin(float64(x)/90+y/70)/8
	}
}

// Grid is a smooth field of big-endian float32 values.
func Grid(n int, seed uint64, columns int) []byte {
	height := landscape(seed, columns)
	return records(n, func(dst []byte, i int) []byte {
		return binary.BigEndian.AppendUint32(dst, math.Float32bits(float32(1024+math.Round(4000*height(i))/4)))
	})
}

// Image has pixels of one or more channels, each of size bytes, big-endian.
func Image(n int, seed uint64, columns, channels, size int) []byte {
	r, height := source(seed+1), landscape(seed, columns)
	return records(n, func(dst []byte, i int) []byte {
		light := height(i) * float64(int(1)<<(4+4*size))
		for c := range channels {
			x := int(light+r.NormFloat64()/2) + 9*c
			for shift := 8 * (size - 1); shift >= 0; shift -= 8 {
				dst = append(dst, byte(x>>shift))
			}
		}
		return dst
	})
}

// Walks is records of any width, such as points of x, y and z. Each field of up to
// four bytes takes a random walk from a place of its own.
func Walks(n int, seed uint64, width int) []byte {
	r, fields := source(seed), make([]uint32, (width+3)/4)
	for i := range fields {
		fields[i] = r.Uint32()
	}
	return records(n, func(dst []byte, _ int) []byte {
		end := len(dst) + width
		for i := range fields {
			size := min(width-4*i, 4)
			fields[i] += uint32(int32(r.NormFloat64() * float64(size*size*(2+i%3))))
			dst = binary.LittleEndian.AppendUint32(dst, fields[i])
		}
		return dst[:end]
	})
}

// Counters is records of several little-endian numbers of size bytes. Each rises at a pace
// of its own, and by up to jitter more.
func Counters(n int, seed uint64, fields, size, jitter int) []byte {
	r, values := source(seed), make([]uint64, fields)
	for i := range values {
		values[i] = r.Uint64N(1 << 30)
	}
	return records(n, func(dst []byte, _ int) []byte {
		for i := range values {
			values[i] += uint64(1 + 37*i*i + r.IntN(jitter+1))
			dst = binary.LittleEndian.AppendUint64(dst, values[i])[:len(dst)+size]
		}
		return dst
	})
}

// Twins is a tone of size bytes a sample, in two channels that are all but equal.
func Twins(n int, seed uint64, size int) []byte {
	r := source(seed)
	unit := float64(int(1)<<(8*size)) / 65536
	level := 0.0
	return records(n, func(dst []byte, i int) []byte {
		level = 0.9*level + 200*r.NormFloat64()
		left := unit * (6000*math.Sin(float64(i)/30) + level)
		for _, x := range []float64{left, left + r.NormFloat64()} {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(int32(x)))[:len(dst)+size]
		}
		return dst
	})
}

// Edges is 64-bit records of which the high half is zero, and the rest has no order, as in
// a graph's list of links.
func Edges(n int, seed uint64) []byte {
	r := source(seed)
	return records(n, func(dst []byte, _ int) []byte {
		return binary.LittleEndian.AppendUint64(dst, r.Uint64N(1<<(10+19*min(r.IntN(4), 1))))
	})
}

// Channels is 16-bit samples of many sensors. Each has a level of its own, and drifts slowly.
func Channels(n int, seed uint64, channels int, order binary.AppendByteOrder) []byte {
	r, levels := source(seed), make([]int, channels)
	for i := range levels {
		levels[i] = r.IntN(1 << 16)
	}
	return records(n, func(dst []byte, i int) []byte {
		levels[i%channels] += r.IntN(12) - r.IntN(12)
		return order.AppendUint16(dst, uint16(levels[i%channels]))
	})
}
