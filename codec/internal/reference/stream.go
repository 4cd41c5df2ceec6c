// Package reference is a slow, plain decoder for tests. It follows
// docs/format.md section by section, and shares no code with the codec.
package reference

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
)

const (
	maxBlock, maxLongBlock, maxHugeBlock = 131072, 1048576, 4194304
	longKind, hugeKind                   = 8, 12
)

// A cursor reads fields. After the first broken rule it reads only zeros.
type cursor struct {
	rest []byte
	err  error
}

func (c *cursor) require(ok bool, rule string) bool {
	if !ok && c.err == nil {
		c.err = errors.New(rule)
	}
	return c.err == nil
}

func (c *cursor) bytes(n int) []byte {
	if !c.require(n <= len(c.rest), "the input ends too soon") {
		return make([]byte, n)
	}
	field := c.rest[:n:n]
	c.rest = c.rest[n:]
	return field
}

func (c *cursor) byte() byte { return c.bytes(1)[0] }

func (c *cursor) expect(want []byte, rule string) {
	c.require(slices.Equal(c.bytes(len(want)), want), rule)
}

// since returns what was read after c.rest was start.
func (c *cursor) since(start []byte) []byte { return start[:len(start)-len(c.rest)] }

func (c *cursor) varint(maxBytes int) (x uint64) {
	for i := range maxBytes {
		b := c.byte()
		x |= uint64(b&0x7F) << (7 * i)
		if b < 0x80 {
			c.require(b != 0 || i == 0, "a varint is not in its shortest form")
			return x
		}
	}
	c.require(false, "a varint is too long")
	return 0
}

func (c *cursor) size() int {
	x := c.varint(4)
	if !c.require(x <= maxHugeBlock && x != maxBlock, "invalid size") || x == 0 {
		return maxBlock
	}
	return int(x)
}

type stream struct {
	cursor
	plain []byte
	// Where the chain starts, in the input and in plain.
	chain      []byte
	chainPlain int
	// hasDamagedBody says that some attachment's body does not match its checksum.
	hasDamagedBody bool
}

// Decode returns the plain bytes of a stream. With an error it returns the bytes of
// the blocks before the broken rule.
func Decode(src []byte) ([]byte, error) {
	s := read(src)
	return s.plain, s.err
}

// Verify is Decode for a decoder that checks the bodies of attachments too.
func Verify(src []byte) error {
	s := read(src)
	s.require(!s.hasDamagedBody, "wrong checksum of a body")
	return s.err
}

func read(src []byte) *stream {
	s := &stream{cursor: cursor{rest: src}}
	for s.frame(); s.err == nil && len(s.rest) > 0; {
		switch {
		case s.rest[0] == 0:
			s.byte()
		case len(s.rest) > 5 && s.rest[5] == 4:
			s.attachment()
		default:
			s.frame()
		}
	}
	return s
}

func (s *stream) attachment() {
	head := s.rest
	s.expect([]byte{0x91, 'H', 'Z', 'P', 1, 4}, "wrong start of an attachment")
	s.byte() // any type is passed over
	length := s.bytes(8)
	s.expect(binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(s.since(head))), "wrong check of a head")
	size := binary.LittleEndian.Uint64(length)
	if !s.require(size <= uint64(len(s.rest)), "the input ends in a body") {
		return
	}
	body := s.bytes(int(size))

	tail := s.rest
	s.expect(length, "the two lengths differ")
	if binary.LittleEndian.Uint32(s.bytes(4)) != crc32.ChecksumIEEE(body) {
		s.hasDamagedBody = true
	}
	s.expect(binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(s.since(tail))), "wrong check of a tail")
	s.require(s.byte() == 0xC3, "wrong mark of a tail")
	s.chain = nil
}

func (s *stream) frame() {
	start := s.rest
	s.expect([]byte{0x91, 'H', 'Z', 'P'}, "wrong magic")
	s.require(s.byte() == 1, "unknown version")
	flags := s.byte()
	s.require(flags < 2, "unknown flags")
	if flags == 0 {
		s.chain, s.chainPlain = start, len(s.plain)
	}
	s.require(s.chain != nil, "a frame continues a chain that is missing or has ended")
	for s.err == nil && s.span(start) == 0xD2 {
		start = s.rest
	}
}

func (s *stream) position() uint64 { return uint64(len(s.plain) - s.chainPlain) }

// span returns its footer's mark.
func (s *stream) span(start []byte) (mark byte) {
	var entries, headers []byte
	plainBefore := len(s.plain)
	for blocks := 1; s.err == nil && len(s.rest) > 0 && s.rest[0] != 0x80; blocks++ {
		s.require(blocks <= 4096, "too many blocks in a span")
		item := s.rest
		header, n := s.block()
		headers = append(headers, header...)
		s.require(len(s.plain)-plainBefore <= 1<<29, "too many plain bytes in a span")
		if n == maxBlock {
			n = 0
		}
		entries = binary.AppendUvarint(entries, uint64(n))
		entries = binary.AppendUvarint(entries, uint64(len(s.since(item))))
	}

	index := append(binary.AppendUvarint([]byte{0x80}, uint64(len(entries))), entries...)
	index = binary.LittleEndian.AppendUint32(index, crc32.ChecksumIEEE(headers))
	index = binary.LittleEndian.AppendUint32(index, crc32.ChecksumIEEE(index))
	s.expect(index, "wrong index")

	footer := binary.LittleEndian.AppendUint16(nil, uint16(len(index)))
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(s.since(start))+27))
	footer = binary.LittleEndian.AppendUint64(footer, s.position())
	footer = binary.LittleEndian.AppendUint64(footer, uint64(len(s.since(s.chain))+27))
	s.expect(footer, "wrong footer")
	check := binary.LittleEndian.Uint32(s.bytes(4))
	mark = s.byte()
	s.require(mark == 0xD2 || mark == 0xE1, "unknown footer mark")
	s.require(check == crc32.ChecksumIEEE(footer)^uint32(mark), "wrong footer check")
	return mark
}

func (s *stream) block() (header []byte, plainSize int) {
	start := s.rest
	kind := s.byte()
	n := s.size()
	stored := s.size()
	s.require(n <= maxBlock || kind == longKind || kind == hugeKind, "a block is too large")
	s.require(n > maxLongBlock == (kind == hugeKind), "only a huge block has over 1 MiB, and each has")
	s.require(stored <= n, "a payload is larger than its block")
	s.require(s.varint(9) == s.position(), "wrong block position")
	fields := s.since(start)
	check := binary.LittleEndian.Uint32(s.bytes(4))
	header = s.since(start)
	payload := s.bytes(stored)
	if s.err != nil {
		return nil, 0
	}
	var plain []byte
	plain, s.err = Payload(kind, payload, n)
	if s.require(check == crc32.ChecksumIEEE(plain)^crc32.ChecksumIEEE(fields), "wrong block check") {
		s.plain = append(s.plain, plain...)
	}
	return header, n
}
