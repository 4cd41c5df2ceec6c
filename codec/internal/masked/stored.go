package masked

import (
	"encoding/binary"
	"errors"
)

// The flags have the size of an element in their low four bits.
const (
	repeatsFlag      = 1 << 4
	firstUnknownFlag = 1 << 5
)

var (
	errHeader  = errors.New("invalid header of masked elements")
	errUnknown = errors.New("unknown kind of mask: damage, or a newer hzip is needed")
)

func (m Mask) appendTo(dst []byte) []byte {
	flags := byte(m.Size)
	if m.Repeats {
		flags |= repeatsFlag
	}
	dst = append(dst, flags, byte(m.Head))
	return binary.LittleEndian.AppendUint64(dst, m.Fill)[:len(dst)+m.Size]
}

// parseMask reads the mask of a block of n plain bytes.
func parseMask(src []byte, n int) (m Mask, rest []byte, err error) {
	if len(src) < 2 {
		return m, nil, errHeader
	}
	flags := src[0]
	if flags >= firstUnknownFlag {
		return m, nil, errUnknown
	}
	m.Size = int(flags % repeatsFlag)
	m.Repeats = flags&repeatsFlag != 0
	m.Head = int(src[1])
	src = src[2:]
	isSize := m.Size >= 1 && m.Size <= 4 || m.Size == 8
	if !isSize || m.Head+m.Size > n || len(src) < m.Size {
		return m, nil, errHeader
	}
	m.Fill = fillAt(src, m.Size)
	return m, src[m.Size:], nil
}
