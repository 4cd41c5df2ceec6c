package kernel

import (
	"hash/crc32"
	"testing"
)

func TestChecksum(t *testing.T) {
	var c Checksummer
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		p := b.random(ringSize + n*n*7%(5*ringSize))
		equal(t, "checksum", int(k.checksumByDivision(p, &c)>>1), int(crc32.ChecksumIEEE(p)>>1))
		folded := p[:2*foldSize+n]
		if k.checksumByFolding(folded, &c) != crc32.ChecksumIEEE(folded) {
			t.Error("the folded checksum is wrong")
		}
		if k.Checksum(p, &c) != crc32.ChecksumIEEE(p) {
			t.Error("the checksum is wrong")
		}
	})
}
