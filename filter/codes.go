package filter

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hzip/hzip/codec"
)

const barWidth = 30

type byteCounts [256]uint64

func (c *byteCounts) Write(p []byte) (int, error) {
	for _, b := range p {
		c[b]++
	}
	return len(p), nil
}

// showCodes prints one Huffman code for the whole input, commonest byte first.
// That is no bound on the size: hzip fits a code to each block, and to each plane.
func (t *task) showCodes(in *input) error {
	var counts byteCounts
	stored := &meter{w: io.Discard}
	z := codec.NewWriter(stored, codec.WithConcurrency(in.threads))
	total, err := io.Copy(io.MultiWriter(&counts, z), in.reader)
	if err = cmp.Or(err, z.Close()); err != nil {
		return err
	}
	var present []int
	for b, count := range counts {
		if count > 0 {
			present = append(present, b)
		}
	}
	slices.SortStableFunc(present, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })

	var text strings.Builder
	fmt.Fprintf(&text, "%s: %d bytes, %d distinct\n", printable(in.name), total, len(present))
	if total == 0 {
		t.print(in.name, text.String())
		return nil
	}
	fmt.Fprintf(&text, "%-9s %12s %7s  %-*s  %s\n", "byte", "count", "share", barWidth, "", "code")
	codes := codec.Codes(counts)
	var entropy, spent float64
	for _, b := range present {
		share := float64(counts[b]) / float64(total)
		entropy += share * math.Log2(1/share)
		spent += share * float64(len(codes[b]))
		bar := strings.Repeat("#", int(math.Ceil(barWidth*float64(counts[b])/float64(counts[present[0]]))))
		fmt.Fprintf(&text, "%02x %-6s %12d %6.2f%%  %-*s  %s\n",
			b, byteName(b), counts[b], 100*share, barWidth, bar, cmp.Or(codes[b], "(none needed)"))
	}
	fmt.Fprintf(&text, "the default level, with many codes, reaches %d bytes (%s)\n", stored.written, percent(stored.written, total))
	fmt.Fprintf(&text, "entropy %.3f bits per byte, code spends %.3f (%.1f%% of the plain size)\n", entropy, spent, spent/8*100)
	t.print(in.name, text.String())
	return nil
}

// byteName quotes the bytes that have a short, unambiguous name.
func byteName(b int) string {
	if name := strconv.QuoteRuneToASCII(rune(b)); len(name) <= len(`'\n'`) {
		return name
	}
	return ""
}
