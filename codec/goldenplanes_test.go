package codec_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
	"github.com/hzip/hzip/codec/internal/synth"
)

var goldenElements = map[string]kernel.Element{
	"8": {Size: 1}, "16le": {Size: 2}, "24le": {Size: 3}, "32le": {Size: 4}, "64le": {Size: 8},
	"16be": {Size: 2, BigEndian: true}, "24be": {Size: 3, BigEndian: true},
	"32be": {Size: 4, BigEndian: true}, "64be": {Size: 8, BigEndian: true},
}

// laidOut stores the same numbers under any layout.
func laidOut(name string, l planes.Layout) goldenFile {
	numbers := synth.Shuffled([]int{4000, 2000, 99}, 1)
	for i := 0; i < len(numbers); i += 97 {
		numbers[i] = byte(i) // so that carries and signs occur
	}
	k, kind := kernel.Best(), block.Planes
	reason := fmt.Sprintf("records of %d bytes, after a head of %d", l.Width, l.Head)
	if l.Form() == planes.General {
		kind, reason = block.Predicted, fmt.Sprintf("%s; deltas %d, base %d, row %d", reason, l.Deltas, l.Base, l.Row)
	}
	effort := &sequence.Effort{Stride: 1, Piece: blockSize, RunStride: 16, MinRun: 40}
	payload := planes.NewEncoder(k, sequence.NewEncoder(k)).Encode(nil, numbers, l, effort)
	return goldenFile{kind.String() + "-" + name, digest(numbers), reason, forge(kind, string(numbers), string(payload))}
}

func layoutOf(e kernel.Element, width, deltas, head int) planes.Layout {
	return planes.Layout{Prediction: kernel.Prediction{Element: e, Width: width, Deltas: deltas}, Head: head}
}

func planesToAccept() (files []goldenFile) {
	for _, width := range []int{2, 3, 4, 8, 64} {
		files = append(files, laidOut(fmt.Sprint("plain-", width), layoutOf(goldenElements["8"], width, 0, 1)))
	}
	for name, e := range goldenElements {
		if width := max(e.Size, 2); e.Size != 3 {
			rotated := layoutOf(e, width, 0, 3)
			rotated.Rotate = true
			files = append(files, laidOut("rotate-"+name, rotated), laidOut("delta-"+name, layoutOf(e, width, 1, width+1)),
				laidOut("delta-"+name+"-x3", layoutOf(e, 3*e.Size, 1, 3*e.Size)))
		}
	}
	return files
}

func predictedToAccept() (files []goldenFile) {
	add := func(name string, e kernel.Element, elements, deltas, base, row int) {
		l := layoutOf(e, elements*e.Size, deltas, deltas*elements*e.Size+1)
		l.Base, l.Row = base, row
		files = append(files, laidOut(name, l))
	}
	for name, e := range goldenElements {
		add("second-"+name, e, 1, 2, 0, 0)
		add("row-"+name, e, 1, 1, 0, 67)
		if e.Size <= 4 {
			add("base-"+name, e, 2, 1, 1, 0)
		}
	}
	add("bytes", goldenElements["8"], 1, 1, 0, 0)
	add("delta-24le-x2", goldenElements["24le"], 2, 1, 0, 0)
	add("second-widest", goldenElements["32le"], 16, 2, 0, 0)
	add("row-alone", goldenElements["8"], 1, 0, 0, 64)
	add("row-of-one", goldenElements["64be"], 8, 0, 0, 1)
	add("row-and-base", goldenElements["16le"], 4, 0, 4, 500)
	add("all-steps", goldenElements["8"], 3, 2, 2, 100)
	return files
}

func planesToReject(t *testing.T) []goldenFile {
	const columns = "\x00\x01a\x00\x01b"
	laid := func(payload string) []byte { return forge(block.Planes, abs, payload) }
	checkStream(t, laid("\x02\x00\x00"+columns), []byte(abs))
	return []goldenFile{
		{"planes-width-1", "corrupt", "records of one byte", laid("\x01\x00\x00\x00\x02" + table + nodes)},
		{"planes-width-65", "corrupt", "records of 65 bytes", laid("\x41\x00\x00" + columns)},
		{"planes-head", "corrupt", "a head longer than the block", laid("\x02\xff\x00" + columns)},
		{"planes-transform", "corrupt", "transform 3", laid("\x02\x00\x03" + columns)},
		{"planes-flags", "corrupt", "an unknown layout flag", laid("\x02\x00\x20" + columns)},
		{"planes-element", "corrupt", "elements wider than their record", laid("\x02\x00\x09" + columns)},
		{"planes-plain-element", "corrupt", "elements without a transform", laid("\x02\x00\x04" + columns)},
		{"planes-byte-order", "corrupt", "big-endian single bytes", laid("\x02\x00\x10" + columns)},
		{"planes-delta-head", "corrupt", "deltas with no record before them", laid("\x02\x00\x02" + columns)},
		{"planes-missing", "corrupt", "one plane of two", laid("\x02\x00\x00" + columns[:3])},
	}
}

// predictedToReject holds zeros, which any prediction would give.
func predictedToReject(t *testing.T) (files []goldenFile) {
	const n = 260
	zeros := func(width, head, flags, base int, row string, planes int) []byte {
		outside := head + (n-head)%max(width, 1)
		return forge(block.Predicted, string(make([]byte, n)), string([]byte{byte(width), byte(head), byte(flags), byte(base)})+
			row+string(make([]byte, outside))+strings.Repeat("\x00\x01\x00", planes))
	}
	checkStream(t, slices.Concat(zeros(4, 4, 0x22, 2, "\x10", 4), zeros(4, 4, 0x01, 4, "\x3f", 4)), make([]byte, 2*n))
	for _, f := range []struct {
		name, reason string
		stream       []byte
	}{
		{"width-0", "records of no bytes", zeros(0, 4, 0x21, 0, "\x00", 0)},
		{"width-65", "records of 65 bytes", zeros(65, 0, 0x01, 0, "\x01", 65)},
		{"element-0", "elements of no bytes", zeros(4, 4, 0x20, 0, "\x00", 4)},
		{"element-5", "elements of 5 bytes", zeros(5, 5, 0x25, 0, "\x00", 5)},
		{"element-odd", "elements that do not divide the width", zeros(4, 4, 0x23, 0, "\x00", 4)},
		{"byte-order", "big-endian single bytes", zeros(4, 4, 0x31, 0, "\x00", 4)},
		{"deltas-3", "three deltas", zeros(4, 12, 0x62, 0, "\x00", 4)},
		{"flags", "an unknown layout flag", zeros(4, 4, 0xA2, 0, "\x00", 4)},
		{"nothing", "no deltas and no row", zeros(4, 4, 0x02, 1, "\x00", 4)},
		{"head-short", "two deltas with less than two records before them", zeros(4, 7, 0x42, 0, "\x00", 4)},
		{"base-past", "a base past the record", zeros(4, 4, 0x22, 3, "\x00", 4)},
		{"base-alone", "a base without other elements", zeros(4, 4, 0x24, 1, "\x00", 4)},
		{"base-of-5", "a base among five elements", zeros(5, 5, 0x21, 1, "\x00", 5)},
		{"base-64", "a base of eight bytes", zeros(16, 16, 0x28, 1, "\x00", 16)},
		{"row-short", "a row of 60 bytes", zeros(4, 4, 0x22, 0, "\x0f", 4)},
		{"row-long", "a row that fills the block", zeros(4, 4, 0x22, 0, "\x40", 4)},
		{"row-varint", "a row that is not in its shortest form", zeros(4, 4, 0x22, 0, "\x90\x00", 4)},
		{"missing", "three planes of four", zeros(4, 4, 0x22, 0, "\x00", 3)},
		{"left-over", "five planes of four", zeros(4, 4, 0x22, 0, "\x00", 5)},
	} {
		files = append(files, goldenFile{"predicted-" + f.name, "corrupt", f.reason, f.stream})
	}
	return files
}
