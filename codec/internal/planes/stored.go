package planes

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// A Form is a way to store a layout. Each is a kind of block.
type Form bool

// The forms. Both start with the width, the head and a byte of flags.
const (
	// Simple has no transform, Rotate or one delta. It is the form of block kind 4.
	Simple Form = false
	// General has any prediction.
	General Form = true
)

// The flags of the simple form.
const (
	rotateFlag, deltaFlag = 1, 2
	logSizeShift          = 2
	bigEndianFlag         = 1 << 4 // in both
)

// The flags of the general form have the element size in their low four bits.
const deltasShift = 5

var (
	errLayout  = errors.New("invalid plane layout")
	errUnknown = errors.New("unknown plane transform: damage, or a newer hzip is needed")
	errSize    = errors.New("planes do not fill their block")
)

// Form returns the simplest that can hold l.
func (l Layout) Form() Form {
	return Form(l.Width == 1 || l.Size == 3 || l.Deltas > 1 || l.Base > 0 || l.Row > 0)
}

func (l Layout) appendTo(dst []byte) []byte {
	var flags int
	if l.BigEndian {
		flags = bigEndianFlag
	}
	dst = append(dst, byte(l.Width), byte(l.Head))
	if l.Form() == General {
		return binary.AppendUvarint(append(dst, byte(flags|l.Size|l.Deltas<<deltasShift), byte(l.Base)), uint64(l.Row))
	}
	flags |= l.Deltas*deltaFlag | bits.TrailingZeros(uint(l.Size))<<logSizeShift
	if l.Rotate {
		flags |= rotateFlag
	}
	return append(dst, byte(flags))
}

// parseLayout reads the layout of a block of n plain bytes.
func parseLayout(src []byte, n int, form Form) (l Layout, rest []byte, err error) {
	if len(src) < 3 {
		return l, nil, errLayout
	}
	flags := int(src[2])
	rest = src[3:]
	ok := false
	l.Width = int(src[0])
	l.Head = int(src[1])
	l.BigEndian = flags&bigEndianFlag != 0
	switch {
	case form == Simple && (flags&3 == 3 || flags >= 2*bigEndianFlag), form == General && flags >= 4<<deltasShift:
		return l, nil, errUnknown
	case form == Simple:
		l.Size = 1 << (flags >> logSizeShift & 3)
		l.Rotate = flags&rotateFlag != 0
		l.Deltas = flags & deltaFlag / deltaFlag
		ok = l.Width > 1 && (l.Rotate || l.predicts() || l.Size == 1)
	case len(rest) > 0:
		l.Size = flags % bigEndianFlag
		l.Deltas = flags >> deltasShift
		l.Base = int(rest[0])
		l.Row, rest, ok = sequence.Number(rest[1:])
		ok = ok && l.predicts() && (l.Row == 0 || l.Row*l.Width >= kernel.MinRow && l.Head+l.Row*l.Width < n)
	}
	if !ok || !l.Valid() || l.Width > MaxWidth || l.Head+l.Width > n || l.Head < l.History() || l.BigEndian && l.Size == 1 {
		return l, nil, errLayout
	}
	return l, rest, nil
}
