package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// element addresses the i-th of the elements of that size from array on.
func element(array Mem, i reg.Register, size uint8) Mem { return array.Idx(i, size) }

func notePlaces() {
	// prefetchAhead places later, the bucket has arrived. Their bytes lie within the window's margin.
	const prefetchAhead = 24
	implement("notePlacesVec")
	h, place, limit := argument("h"), argument("start"), argument("end")
	bytes := argument("w")
	ADDQ(U32(constant("WindowMargin")), bytes)
	buckets := loadQ(member("history", h, "buckets"))
	multiplier := loadQ(member("history", h, "multiplier"))
	shift := loadQ(member("history", h, "shift"))
	shortMultiplier := GP64()
	MOVQ(U64(uint64(constant("shortMultiplier"))<<32), shortMultiplier)
	// oneLaneUp makes room for the new entry.
	oneLaneUp := YMM()
	VPMOVZXBD(splat(0x0605040302010000, YMM()).AsX(), oneLaneUp)

	bucketFor := func(hash reg.Register) Mem {
		offset := GP64()
		SHRXQ(shift, hash, offset)
		SHLQ(Imm(5), offset)
		return indexed(buckets, offset)
	}
	loop("place", place, limit, 1, func() {
		later := loadQ(indexed(bytes, place).Offset(prefetchAhead))
		IMULQ(multiplier, later)
		PREFETCHT0(bucketFor(later))

		hash, slot := loadQ(indexed(bytes, place)), copyOf(place)
		ANDL(U32(constant("stretch")-1), slot.As32())
		short, distance := copyOf(hash), copyOf(place)
		IMULQ(shortMultiplier, short)
		SHRQ(Imm(uint64(constant("shortShift"))), short)
		head := element(member("history", h, "shortHeads"), short, 2)
		SUBW(head, distance.As16())
		MOVW(place.(reg.GPVirtual).As16(), head)
		MOVW(distance.As16(), element(member("history", h, "shortDistances"), slot, 2))

		IMULQ(multiplier, hash)
		bucket := bucketFor(hash)
		SHRQ(Imm(uint64(constant("tagShift"))), hash)
		ANDL(U32(constant("tagMask")), hash.As32())
		ORQ(place, hash)
		entry, before, distances := broadcast32(hash), load(bucket), YMM()
		VPSUBD(before, entry, distances)
		SHLL(Imm(5), slot.As32())
		VMOVDQU(distances, element(member("history", h, "longDistances"), slot, 1))
		VPERMD(before, oneLaneUp, before)
		VPBLENDD(Imm(1), entry, before, before)
		VMOVDQU(before, bucket)
	})
	finish()
}

// broadcast32 fills a vector with the low half of r.
func broadcast32(r reg.GPVirtual) reg.VecVirtual {
	v := YMM()
	VMOVD(r.As32(), v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

func constant32(value int) reg.VecVirtual {
	r := GP64()
	MOVL(U32(value), r.As32())
	return broadcast32(r)
}
