package planes

import (
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// ProbeIntegers is Probe for little-endian integers of a known size. It has only
// to choose the record and the prediction. For plain bytes, it returns no layout.
func (e *Encoder) ProbeIntegers(src []byte, effort *Effort, size int) Layout {
	if !Plain(size).Suits(len(src)) || len(src) < effort.MinBlock {
		return Layout{}
	}
	best := Guess{Plain(size), e.Judge(src, effort, Plain(size))}
	hints := e.Hints(src, effort)
	widths := [...]int{size, hints[0], hints[1]}
	var narrow Guess // with one integer to a record, and one delta
	for i, width := range widths {
		if width == 0 || width%size != 0 || width > MaxWidth || !Plain(width).Suits(len(src)) || slices.Contains(widths[:i], width) {
			continue
		}
		for deltas := 1; deltas <= 2; deltas++ {
			l := Layout{Prediction: kernel.Prediction{Element: kernel.Element{Size: size}, Width: width}}.withDeltas(deltas)
			guess := Guess{l, e.Judge(src, effort, l)}
			if !narrow.Exists() {
				narrow = guess
			}
			if guess.Bytes < best.Bytes {
				best = guess
			}
		}
	}
	// A wide record may be only a period, such as the hours of a day, which a row serves better.
	for _, guess := range slices.Compact([]Guess{narrow, best}) {
		if withRows, found := e.WithRows(src, effort, guess); found && withRows.Bytes < best.Bytes {
			best = withRows
		}
	}
	if best.Layout == Plain(1) {
		return Layout{}
	}
	return best.Layout
}
