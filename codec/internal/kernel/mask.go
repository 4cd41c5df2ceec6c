package kernel

import (
	"encoding/binary"
	"iter"
)

// A Masking says which elements a bitmap leaves out: those whose bit is 0.
type Masking struct {
	Size int // of an element: 1, 2, 3, 4 or 8 bytes
	// Repeats says that an element which is left out equals the one before it. Otherwise it equals Fill.
	Repeats bool
	// Fill holds an element's bytes, the first one lowest. With Repeats, it is the element before the first.
	Fill uint64
}

func (m Masking) valid() bool { return Element{Size: m.Size}.valid() }

// BitmapRoom returns the bytes that the loops need for the bitmap of n elements.
func BitmapRoom(n int) int { return Padded(n)/8 + Chunk/2 }

// markSlab is the bytes that Mark compares at once. It is whole chunks of elements of each size.
const markSlab = 48 * Chunk

// A Marker holds the working memory for Mark.
type Marker struct {
	references [markSlab]byte // for the first slab
	byteBits   [markSlab/8 + 8]byte
}

// Mark sets bit i of bitmap if m keeps element i of src, and clears the bits from the last
// element to the end of its chunk.
func (k *Set) Mark(bitmap, src []byte, m Masking, scratch *Marker) {
	require(m.valid() && len(src)%m.Size == 0 && len(src) >= m.Size && len(bitmap) >= BitmapRoom(len(src)/m.Size))
	references := scratch.references[:min(len(src), markSlab)]
	if m.Repeats {
		store(scratch.references[:], 0, m.Fill)
		copy(references[m.Size:], src)
	} else {
		fillWith(references, m.Fill, m.Size)
	}
	for at := 0; at < len(src); at += markSlab {
		slab := src[at:min(at+markSlab, len(src))]
		if m.Repeats && at > 0 {
			references = src[at-m.Size:]
		}
		if m.Size == 1 {
			k.Differ(bitmap[at/8:], slab, references)
			continue
		}
		byteBits := scratch.byteBits[:Padded(len(slab)/m.Size)*m.Size/8+8]
		clear(byteBits[len(slab)/8:])
		k.Differ(byteBits, slab, references)
		foldBits(bitmap[at/m.Size/8:], byteBits, m.Size)
	}
}

// Differ sets bit i of bitmap if a[i] != b[i], and clears the bits from the end of a to the end of its chunk.
func (k *Set) Differ(bitmap, a, b []byte) {
	require(len(b) >= len(a) && len(bitmap) >= Padded(len(a))/8)
	done := whole(len(a))
	if done > 0 {
		k.differ(bitmap, a[:done], b)
	}
	if done < len(a) {
		var lastA, lastB [Chunk]byte
		copy(lastB[:copy(lastA[:], a[done:])], b[done:])
		differGo(bitmap[done/8:], lastA[:], lastB[:])
	}
}

func differGo(bitmap, a, b []byte) {
	for i := range bitmap[:len(a)/8] {
		bitmap[i] = nonZeroBytes(load(a, 8*i) ^ load(b, 8*i))
	}
}

// nonZeroBytes has a bit for each byte of x that is not zero.
func nonZeroBytes(x uint64) byte {
	const low7 = 0x7F * everyByte
	return byte((x&low7 + low7 | x) &^ low7 * 0x0002040810204081 >> 56)
}

// foldBits turns a bit for each byte into one for each element, which is set if any of its bytes' is.
// byteBits ends with eight spare bytes. Each loop closes up the first bits of the elements, in groups that double.
func foldBits(bitmap, byteBits []byte, size int) {
	end := len(byteBits) - 8
	switch size {
	case 2:
		for at := 0; at < end; at += 8 {
			x := load(byteBits, at)
			x = (x | x>>1) & 0x5555555555555555
			x = (x | x>>1) & 0x3333333333333333
			x = (x | x>>2) & 0x0F0F0F0F0F0F0F0F
			x = (x | x>>4) & 0x00FF00FF00FF00FF
			x = (x | x>>8) & 0x0000FFFF0000FFFF
			binary.LittleEndian.PutUint32(bitmap[at/2:], uint32(x|x>>16))
		}
	case 3:
		for at := 0; at < end; at += 6 {
			x := load(byteBits, at)
			x = (x | x>>1 | x>>2) & 0x249249249249
			x = (x | x>>2) & 0x0C30C30C30C3
			x = (x | x>>4) & 0x00F00F00F00F
			x = (x | x>>8) & 0x0000FF0000FF
			binary.LittleEndian.PutUint16(bitmap[at/3:], uint16(x|x>>16))
		}
	case 4:
		for at := 0; at < end; at += 8 {
			x := load(byteBits, at)
			x |= x >> 1
			x = (x | x>>2) & 0x1111111111111111
			x = (x | x>>3) & 0x0303030303030303
			x = (x | x>>6) & 0x000F000F000F000F
			binary.LittleEndian.PutUint16(bitmap[at/4:], uint16(x*0x0001001001001000>>48))
		}
	default:
		for i := range bitmap[:end/8] {
			bitmap[i] = nonZeroBytes(load(byteBits, 8*i))
		}
	}
}

// idleSize is the bytes of a bitmap that, if they are all zero, are worth leaving a loop for.
const idleSize = 32

// stretches cuts the part of a bitmap that the loops can take, for elements in so many bytes. It yields where
// each stretch ends, in elements, and whether it keeps none. A loop may read or write a whole vector for an element.
func stretches(bitmap []byte, bytes, size int) iter.Seq2[int, bool] {
	bitmap = bitmap[:whole(max(bytes-16, 0)/size)/8]
	isIdle := func(at int) bool {
		return at+idleSize <= len(bitmap) && load(bitmap, at)|load(bitmap, at+8)|load(bitmap, at+16)|load(bitmap, at+24) == 0
	}
	return func(yield func(end int, isIdle bool) bool) {
		for at := 0; at < len(bitmap); {
			idle := isIdle(at)
			for at < len(bitmap) && isIdle(at) == idle {
				at += idleSize
			}
			if !yield(8*min(at, len(bitmap)), idle) {
				return
			}
		}
	}
}

// Compact closes up, in kept, the elements of src whose bit is set. It returns their size in bytes.
// kept is at least Slack bytes longer than src.
func (k *Set) Compact(kept, src, bitmap []byte, size int) (written int) {
	require(Masking{Size: size}.valid() && len(src)%size == 0 && len(kept) >= len(src)+Slack && len(bitmap) >= BitmapRoom(len(src)/size))
	i := 0
	for end, isIdle := range stretches(bitmap, len(src), size) {
		if !isIdle {
			written += k.compact(kept[written:], src[i*size:], bitmap[i/8:end/8], size)
		}
		i = end
	}
	for ; i < len(src)/size; i++ {
		if bitmap[i/8]>>(i%8)&1 != 0 {
			written += copy(kept[written:], src[i*size:][:size])
		}
	}
	return written
}

func compactGo(kept, src, bitmap []byte, size int) (written int) {
	for i, bits := range bitmap {
		for at := 8 * i * size; bits != 0; at += size {
			store(kept, written, load(src, at))
			written += size * int(bits&1)
			bits >>= 1
		}
	}
	return written
}

// Spread undoes Compact. kept starts with room for one element, and is at least Slack bytes
// longer than dst, so that no bitmap can lead outside it.
func (k *Set) Spread(dst, kept, bitmap []byte, m Masking) {
	require(m.valid() && len(dst)%m.Size == 0 && len(kept) >= len(dst)+Slack && len(bitmap) >= BitmapRoom(len(dst)/m.Size))
	fillWith(kept[:m.Size], m.Fill, m.Size)
	// kept always starts with the last element that was taken.
	leftOut := func() uint64 {
		if m.Repeats {
			return load(kept, 0)
		}
		return m.Fill
	}
	i := 0
	for end, isIdle := range stretches(bitmap, len(dst), m.Size) {
		stretch, bits := dst[i*m.Size:end*m.Size], bitmap[i/8:end/8]
		switch {
		case isIdle:
			fillWith(stretch, leftOut(), m.Size)
		case m.Size == 1 && !m.Repeats: // which is a node of a Huffman tree, and has a faster loop
			k.mergeSymbol(stretch, bits, kept[1:], byte(m.Fill), new(Prefetch).take(stretch))
			kept = kept[k.countOnes(bits):]
		default:
			kept = kept[k.spread(stretch, kept, bits, m):]
		}
		i = end
	}
	for ; i < len(dst)/m.Size; i++ {
		element := leftOut()
		if bitmap[i/8]>>(i%8)&1 != 0 {
			kept = kept[m.Size:]
			element = load(kept, 0)
		}
		for j := range m.Size {
			dst[i*m.Size+j] = byte(element >> (8 * j))
		}
	}
}

// everyElement has the lowest bit of each element of a word set, by their size.
var everyElement = [...]uint64{1: everyByte, 2: 0x0001000100010001, 4: 0x0000000100000001, 8: 1}

// pattern returns 24 bytes of copies of an element. What lies above that in its word does not count.
func pattern(element uint64, size int) (first, second, third uint64) {
	x := element & (1<<(8*size) - 1)
	if size == 3 {
		return x | x<<24 | x<<48, x>>16 | x<<8 | x<<32 | x<<56, x>>8 | x<<16 | x<<40
	}
	x *= everyElement[size]
	return x, x, x
}

// fillWith fills dst with copies of an element.
func fillWith(dst []byte, element uint64, size int) {
	const period, byWords = 24, 16 * 24 // beyond that, copying is faster
	first, second, third := pattern(element, size)
	if first == 0 {
		clear(dst)
		return
	}
	at := 0
	for ; at+period <= min(len(dst), byWords); at += period {
		store(dst, at, first)
		store(dst, at+8, second)
		store(dst, at+16, third)
	}
	for ; at < min(len(dst), period); at++ {
		dst[at] = byte(element >> (at % size * 8))
	}
	Repeat(dst, at)
}

// spreadGo returns where in kept the last element starts that it has taken.
func spreadGo(dst, kept, bitmap []byte, m Masking) (last int) {
	var always uint64
	if m.Repeats {
		always = 1
	}
	for i := range 8 * len(bitmap) {
		bit := uint64(bitmap[i/8] >> (i % 8) & 1)
		last += m.Size * int(bit)
		fromKept := -(bit | always)
		store(dst[:cap(dst)], i*m.Size, m.Fill^(m.Fill^load(kept, last))&fromKept)
	}
	return last
}
