package scaled

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A header starts a payload.
type header struct {
	Format
	width  int // of a stored integer
	base   int64
	floats kernel.FloatScale
	step   uint64 // of integers
}

// The flags.
const (
	eightBytesFlag = 1 << iota
	bigEndianFlag
	floatFlag
	firstUnknownFlag
)

// Within these bounds no operation overflows, so no result is a NaN, whose bits differ between processors.
const (
	maxFactor = 0x1p256
	maxBase   = 1 << 50
)

var (
	errHeader  = errors.New("invalid header of scaled numbers")
	errUnknown = errors.New("unknown kind of scaled numbers: damage, or a newer hzip is needed")
)

func isValid(s kernel.FloatScale) bool {
	isFactor := func(x float64) bool { return x >= 1/maxFactor && x <= maxFactor }
	return isFactor(s.Step) && isFactor(s.Divisor) && math.Abs(s.Zero) <= maxFactor
}

func (h *header) appendTo(dst []byte) []byte {
	var flags byte
	if h.Size == 8 {
		flags |= eightBytesFlag
	}
	if h.BigEndian {
		flags |= bigEndianFlag
	}
	if h.IsFloat {
		flags |= floatFlag
	}
	dst = binary.AppendUvarint(append(dst, flags, byte(h.width)), uint64(h.Head))
	dst = binary.LittleEndian.AppendUint64(dst, uint64(h.base))
	if !h.IsFloat {
		return binary.LittleEndian.AppendUint64(dst, h.step)
	}
	for _, x := range [...]float64{h.floats.Step, h.floats.Divisor, h.floats.Zero} {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(x))
	}
	return dst
}

// parseHeader reads the header of a block of n plain bytes.
func parseHeader(src []byte, n int) (h header, rest []byte, err error) {
	if len(src) < 2 {
		return h, nil, errHeader
	}
	flags := src[0]
	if flags >= firstUnknownFlag {
		return h, nil, errUnknown
	}
	h.Size = 4 << (flags & eightBytesFlag)
	h.BigEndian = flags&bigEndianFlag != 0
	h.IsFloat = flags&floatFlag != 0
	h.width = int(src[1])
	var ok bool
	h.Head, src, ok = sequence.Number(src[2:])
	fields := 2
	if h.IsFloat {
		fields = 4
	}
	isWidth := h.width >= 1 && h.width <= 4 || h.width == h.Size
	if !ok || !isWidth || h.Head+h.Size > n || len(src) < 8*fields {
		return h, nil, errHeader
	}
	field := func(i int) uint64 { return binary.LittleEndian.Uint64(src[8*i:]) }
	h.base = int64(field(0))
	h.step = field(1)
	if h.IsFloat {
		h.floats = kernel.FloatScale{Step: math.Float64frombits(field(1)), Divisor: math.Float64frombits(field(2)), Zero: math.Float64frombits(field(3))}
		if !isValid(h.floats) || h.base < -maxBase || h.base > maxBase {
			return h, nil, errHeader
		}
	}
	return h, src[8*fields:], nil
}
