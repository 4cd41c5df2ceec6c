package kernel

import "hash/crc32"

// A Checksummer holds the working memory for checksums. The zero value is ready.
type Checksummer struct {
	folded [foldSize]byte
	ring   []byte // the last stretch of the quotient
}

// Checksum returns the CRC-32 of p, as gzip has it. Both of its loops only shorten p to
// bytes with the same CRC, and leave those to hash/crc32.
func (k *Set) Checksum(p []byte, c *Checksummer) uint32 {
	switch {
	case k.folds && len(p) >= minFolded:
		return k.checksumByFolding(p, c)
	case k != &portable && len(p) >= minDivided: // the library may have instructions of its own
		return k.checksumByDivision(p, c)
	}
	return crc32.ChecksumIEEE(p)
}
