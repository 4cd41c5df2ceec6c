package frame

import (
	"fmt"
	"strings"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/internal/attachment"
)

// Magic starts every frame.
const Magic = "\x91HZP"

const (
	version = 1
	// HeaderSize is the size of a frame header.
	HeaderSize    = len(Magic) + 2
	continuesFlag = 1
)

func appendHeader(dst []byte, continues bool) []byte {
	var flags byte
	if continues {
		flags = continuesFlag
	}
	return append(append(dst, Magic...), version, flags)
}

// StartsFrame reports whether src agrees with Magic as far as both go.
func StartsFrame(src []byte) bool {
	n := min(len(src), len(Magic))
	return string(src[:n]) == Magic[:n]
}

// ParseHeader reads the frame header at offset. If src is shorter than a
// header, the input ends there.
func ParseHeader(src []byte, offset int64) (continues bool, err error) {
	switch {
	case len(src) == 0:
		return false, fault.Cut(offset, "the input is empty")
	case !StartsFrame(src) && offset == 0:
		return false, fault.Header(offset, describeForeign(src))
	case !StartsFrame(src):
		return false, fault.Corrupt(offset, "trailing bytes that are not an hzip frame")
	case len(src) < HeaderSize:
		return false, fault.Cut(offset+int64(len(src)), "the input is cut short inside a frame header")
	case src[4] != version:
		return false, fault.Header(offset+4, fmt.Sprintf("format version %d: a newer hzip is needed", src[4]))
	case string(src[:HeaderSize]) == attachment.Start:
		return false, fault.Corrupt(offset, "an attachment stands where a frame should")
	case src[5]&^continuesFlag != 0:
		return false, fault.Header(offset+5, fmt.Sprintf("unknown flags %#x: a newer hzip is needed", src[5]))
	}
	return src[5] == continuesFlag, nil
}

func describeForeign(src []byte) string {
	for _, format := range []struct{ magic, name string }{
		{"\x1f\x8b", "gzip"},
		{"\x28\xb5\x2f\xfd", "zstd"},
		{"\xfd7zXZ\x00", "xz"},
		{"BZh", "bzip2"},
		{"\x04\x22\x4d\x18", "lz4"},
		{"\x02\x21\x4c\x18", "lz4"},
		{"PK\x03\x04", "zip"},
		{"PK\x05\x06", "zip"},
	} {
		if strings.HasPrefix(string(src), format.magic) {
			return "this looks like " + format.name + " data"
		}
	}
	return "this is not hzip data"
}
