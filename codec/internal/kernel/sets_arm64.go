//go:build !purego

package kernel

// Every arm64 processor has NEON.
func vectorSets() []*Set { return []*Set{shuffleSet("neon")} }

// vectorFields holds the constants that pack and unpack the fields of one size.
type vectorFields struct {
	gather    [16]byte // closes up the used bytes of every 64 bits
	pairBytes [16]byte // gives every 16 bits their two fields
	pairAlign [8]int16 // shifts those down to bit 0
}

func newVectorFields(bits int) (f vectorFields) {
	for j := range bits {
		f.gather[j], f.gather[bits+j] = byte(j), byte(8+j)
	}
	for i := range 8 {
		start := 2 * bits * i
		f.pairBytes[2*i], f.pairBytes[2*i+1] = byte(start/8), byte(start/8+1)
		f.pairAlign[i] = -int16(start % 8)
	}
	return f
}

// partitionShuffles, by one byte of a bitmap, puts the bytes that go left in the low
// half and those that go right in the high half.
//
//nolint:unused // the assembly reads it
var partitionShuffles = func() (shuffles [256][16]byte) {
	for mask, order := range &mergeOrder {
		for i, from := range order {
			shuffles[mask][from] = byte(i)
		}
	}
	return shuffles
}()
