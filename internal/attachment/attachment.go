// Package attachment writes and finds the items that may follow a frame and hold no plain bytes.
// docs/format.md specifies them. Package codec passes over them, and the command keeps the index of a
// tar archive in one. Both use this package, so that codec need not export it.
package attachment

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// Start is the first bytes of every attachment: a frame header, with a flag that no frame has.
const Start = "\x91HZP\x01\x04"

const (
	checkSize = 4
	// HeadSize and TailSize are the bytes before and after the body.
	HeadSize = len(Start) + 1 + 8 + checkSize
	TailSize = 8 + checkSize + checkSize + 1
	// tailMark is neither zero nor the last byte of a footer.
	tailMark = 0xC3
	// maxBody keeps sums of sizes and offsets from overflowing.
	maxBody = 1 << 60
)

// A Type says what a body holds. Readers pass over the types that they do not know.
type Type byte

// TarIndex is the type of the index of a tar archive.
const TarIndex Type = 1

// ErrDamaged is among the causes of an error about an attachment, which costs no plain bytes.
var ErrDamaged = errors.New("an attachment is damaged")

// A Head precedes a body.
type Head struct {
	Type     Type
	BodySize int64
}

// ParseHead reads the head at the start of src.
func ParseHead(src []byte) (h Head, ok bool) {
	if len(src) < HeadSize || string(src[:len(Start)]) != Start {
		return h, false
	}
	h = Head{Type: Type(src[len(Start)]), BodySize: int64(binary.LittleEndian.Uint64(src[len(Start)+1:]))}
	return h, h.BodySize >= 0 && h.BodySize < maxBody && string(src[:HeadSize]) == string(h.appendTo(nil))
}

func (h Head) appendTo(dst []byte) []byte {
	fields := binary.LittleEndian.AppendUint64(append([]byte(Start), byte(h.Type)), uint64(h.BodySize))
	return binary.LittleEndian.AppendUint32(append(dst, fields...), crc32.ChecksumIEEE(fields))
}

// A Tail follows a body.
type Tail struct {
	BodySize     int64
	BodyChecksum uint32 // of the body as it is stored
}

// ParseTail reads the tail at the start of src.
func ParseTail(src []byte) (t Tail, ok bool) {
	if len(src) < TailSize || src[TailSize-1] != tailMark {
		return t, false
	}
	t = Tail{BodySize: int64(binary.LittleEndian.Uint64(src)), BodyChecksum: binary.LittleEndian.Uint32(src[8:])}
	return t, t.BodySize >= 0 && t.BodySize < maxBody && string(src[:TailSize]) == string(t.appendTo(nil))
}

func (t Tail) appendTo(dst []byte) []byte {
	fields := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(nil, uint64(t.BodySize)), t.BodyChecksum)
	return append(binary.LittleEndian.AppendUint32(append(dst, fields...), crc32.ChecksumIEEE(fields)), tailMark)
}

// Size returns the length of an attachment with such a body.
func Size(bodySize int64) int64 { return int64(HeadSize) + bodySize + TailSize }

// Write writes an attachment with the next size bytes of body.
func Write(w io.Writer, kind Type, body io.Reader, size int64) error {
	if _, err := w.Write(Head{Type: kind, BodySize: size}.appendTo(nil)); err != nil {
		return err
	}
	checksum := crc32.NewIEEE()
	if _, err := io.CopyN(io.MultiWriter(w, checksum), inverter{body}, size); err != nil {
		return err
	}
	_, err := w.Write(Tail{BodySize: size, BodyChecksum: checksum.Sum32()}.appendTo(nil))
	return err
}

// An inverter flips all bits. A body is stored so, or recovery could take hzip data in it for the stream's own.
type inverter struct{ r io.Reader }

func (v inverter) Read(p []byte) (int, error) {
	n, err := v.r.Read(p)
	for i := range p[:n] {
		p[i] = ^p[i]
	}
	return n, err
}

// Last returns the offset and the body of the attachment that ends a stream, before any zeros. It reports
// false if there is none of that type, or if it cannot be read. The body is not verified.
func Last(stream *io.SectionReader, kind Type) (start int64, body io.Reader, ok bool) {
	end := endBeforeZeros(stream)
	var head [HeadSize]byte
	var tail [TailSize]byte
	_, _ = stream.ReadAt(tail[:], end-TailSize) // zeros are no tail
	t, ok := ParseTail(tail[:])
	start = end - Size(t.BodySize)
	_, _ = stream.ReadAt(head[:], start)
	if h, isHead := ParseHead(head[:]); !ok || !isHead || h != (Head{Type: kind, BodySize: t.BodySize}) {
		return 0, nil, false
	}
	return start, inverter{io.NewSectionReader(stream, start+int64(HeadSize), t.BodySize)}, true
}

// endBeforeZeros returns 0 if a read fails.
func endBeforeZeros(stream *io.SectionReader) int64 {
	const step = 4 << 10
	buffer := make([]byte, step)
	for end := stream.Size(); end > 0; end -= step {
		piece := buffer[:min(end, step)]
		if n, _ := stream.ReadAt(piece, end-int64(len(piece))); n < len(piece) {
			return 0
		}
		if zeros := len(piece) - len(bytes.TrimRight(piece, "\x00")); zeros < len(piece) {
			return end - int64(zeros)
		}
	}
	return 0
}
