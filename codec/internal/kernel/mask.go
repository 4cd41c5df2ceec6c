package kernel

import "encoding/binary"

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
func BitmapRoom(n int) int { return Padded(n)/8 + 8 }

// markSlab is the bytes that Mark compares at once. It is whole chunks of elements of each size.
const markSlab = 48 * Chunk

// A Marker holds the working memory for Mark.
type Marker struct {
	fills    [markSlab]byte
	byteBits [markSlab/8 + 8]byte
}

// Mark sets bit i of bitmap if m keeps element i of src, and clears the bits from the last
// element to the end of its chunk. With Repeats, src starts with one element more, in the place of Fill.
func (k *Set) Mark(bitmap, src []byte, m Masking, scratch *Marker) {
	require(m.valid() && len(src)%m.Size == 0 && len(src) >= m.Size)
	before := src
	if m.Repeats {
		src = src[m.Size:]
	} else {
		binary.LittleEndian.PutUint64(scratch.fills[:], m.Fill)
		Repeat(scratch.fills[:min(len(src), markSlab)], m.Size)
	}
	require(len(bitmap) >= BitmapRoom(len(src)/m.Size))
	for at := 0; at < len(src); at += markSlab {
		slab, references := src[at:min(at+markSlab, len(src))], scratch.fills[:]
		if m.Repeats {
			references = before[at:]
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

// Compact closes up, in kept, the elements of src whose bit is set. It returns their size in bytes.
// kept is at least Slack bytes longer than src.
func (k *Set) Compact(kept, src, bitmap []byte, size int) int {
	require(Masking{Size: size}.valid() && len(src)%size == 0 && len(kept) >= len(src)+Slack && len(bitmap) >= BitmapRoom(len(src)/size))
	n := inLoops(len(src), size)
	written := 0
	if n > 0 {
		written = k.compact(kept, src, bitmap[:n/8], size)
	}
	for i := n; i < len(src)/size; i++ {
		if bitmap[i/8]>>(i%8)&1 != 0 {
			written += copy(kept[written:], src[i*size:][:size])
		}
	}
	return written
}

// inLoops returns how many of the elements in so many bytes go through a loop. Each may be taken as a whole vector.
func inLoops(bytes, size int) int { return whole(max(bytes-16, 0) / size) }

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
	var fill [8]byte
	binary.LittleEndian.PutUint64(fill[:], m.Fill)
	copy(kept, fill[:m.Size])
	n := inLoops(len(dst), m.Size)
	if n > 0 {
		kept = kept[k.spread(dst, kept, bitmap[:n/8], m):]
	}
	for i := n; i < len(dst)/m.Size; i++ {
		element := dst[i*m.Size:][:m.Size]
		switch {
		case bitmap[i/8]>>(i%8)&1 != 0:
			kept = kept[m.Size:]
			copy(element, kept)
		case m.Repeats:
			copy(element, kept)
		default:
			copy(element, fill[:])
		}
	}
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
		store(dst, i*m.Size, m.Fill^(m.Fill^load(kept, last))&fromKept)
	}
	return last
}
