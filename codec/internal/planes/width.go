package planes

import (
	"bytes"
	"cmp"
	"encoding/binary"

	"github.com/hzip/hzip/codec/internal/kernel"
)

// A record's width shows in the autocorrelation of the bytes: they often resemble the byte
// one width earlier.

const (
	// highBits makes near values count as equal, as the high bytes of loud, noisy samples are.
	highBits = 0xF8F8F8F8F8F8F8F8

	lagSnippets = 4
	lagSnippet  = 384
	lagSample   = lagSnippets * lagSnippet
	maxLag      = MaxWidth
	// lagStep is a multiple of the common widths, so the snippets are in phase with each other.
	lagStep = 24
	// maxLagPlaces is how many places are tried for a snippet that is no background.
	maxLagPlaces = 32
)

// A correlation counts, for each lag, the bytes of a sample that resemble the byte so much later.
type correlation struct {
	rules  *rules
	counts [maxLag + 1]uint16
	lags   int // that have been counted, from 1 on
	total  int // bytes of the sample
	usual  int // the mean over all lags
}

// correlate compares the high bits of the bytes, or else their whole magnitudes.
func (e *Encoder) correlate(exactly bool) *correlation {
	c := &e.correlation
	c.rules = &e.rules
	snippets := lagSnippets
	if len(e.src) < e.effort.FullSample {
		snippets /= 2
	}
	for i, taken := 0, 0; taken < snippets; i++ {
		start := kernel.SamplePlace(i, len(e.src)-lagSnippet) / lagStep * lagStep
		from, to := (*[lagSnippet]byte)(e.src[start:]), (*[lagSnippet]byte)(e.sample[taken*lagSnippet:])
		if i < maxLagPlaces && isBackground(from) {
			continue
		}
		for j := 0; j < lagSnippet; j += 8 {
			word := binary.LittleEndian.Uint64(from[j:])
			if exactly {
				word = magnitudes(word)
			} else {
				word &= highBits
			}
			binary.LittleEndian.PutUint64(to[j:], word)
		}
		taken++
	}
	c.total = snippets * lagSnippet
	copy(e.sample[snippets*lagSnippet:], e.sample[:maxLag])
	c.lags = max(e.maxWidth(), maxLag/2)
	e.kernels.CountEqual(c.counts[1:c.lags+1], e.sample[:snippets*lagSnippet], e.sample[1:])
	c.usual, _ = c.meanOverMultiples(1)
	return c
}

// magnitudes inverts each of eight bytes that is negative. So the high bytes of small integers are alike, whatever their sign.
func magnitudes(word uint64) uint64 { return word ^ word>>7&0x0101010101010101*0xFF }

// isBackground reports that a snippet starts or ends with a stretch of one value, which is longer than any record.
// Such a stretch says nothing of the width of the other values.
func isBackground(snippet *[lagSnippet]byte) bool {
	const stretch = MaxWidth + lagStep
	start, end := snippet[:stretch], snippet[lagSnippet-stretch:]
	return bytes.Equal(start[lagStep:], start[:MaxWidth]) || bytes.Equal(end[lagStep:], end[:MaxWidth])
}

func (c *correlation) at(lag int) int { return int(c.counts[lag]) }

// rarer returns a count, or that of the bytes that differ if those are fewer. Where nearly all bytes
// are alike, a period shows in the few others.
func (c *correlation) rarer(count int) int { return min(count, c.total-count) }

func (c *correlation) meanOverMultiples(width int) (mean, lags int) {
	sum := 0
	for lag := width; lag <= c.lags; lag += width {
		sum += c.at(lag)
		lags++
	}
	return (sum + lags/2) / lags, lags
}

const maxHints = 2

// findWidths returns the record widths that the block points to, in the order in which they are tried.
func (e *Encoder) findWidths(maxWidth int) Hints {
	c := e.correlate(false)
	period := c.period(maxWidth, e.rules.leadPerByte)
	near := c.nearWidth(period, maxWidth)
	// Without their low bits, small integers pass for zeros. Their signs pass for another period.
	// The bar is the same for the half sample of a small block, and so twice as high: there a false hint costs much.
	if period != 8 && c.usual > e.rules.mostlyAlike.of(lagSample) {
		c = e.correlate(true)
		// Where most of the integers are 0 or -1, the lead is small.
		if size := c.period(min(maxWidth, 8), e.rules.leadPerByte/2); size == 4 || size == 8 {
			near = size
		}
		period = cmp.Or(period, c.period(maxWidth, e.rules.leadPerByte))
	}
	if near == 0 {
		return Hints{period}
	}
	return Hints{near, period}
}

// period returns the width whose multiples are most alike, or 0.
func (c *correlation) period(maxWidth int, leadPerByte fraction) (best int) {
	bestMean := c.usual
	for width := 2; width <= maxWidth; width++ {
		if c.at(width) <= bestMean {
			continue
		}
		mean, lags := c.meanOverMultiples(width)
		lead, needed := mean-bestMean, 0
		if best == 0 {
			needed = leadPerByte.of(c.rarer(bestMean) * min(width, c.rules.maxLeadBytes))
		}
		// A count's variance is about the rarer outcome's mean. The product is below 2^27, so it fits 32 bits.
		if lead > needed && lead*lead*lags > c.rules.sigmas*c.rules.sigmas*c.rarer(mean) {
			best, bestMean = width, mean
		}
	}
	return best
}

// nearWidth is for smooth signals. Their likeness fades with the distance, which hides the
// width from the means, or comes back with a tone's period.
func (c *correlation) nearWidth(period, maxWidth int) int {
	near := 1
	for _, lag := range [...]int{2, 3, 4, 6} {
		if lag <= maxWidth && c.at(lag) > c.rules.nearLead.above(c.at(near)) {
			near = lag
		}
	}
	stands := c.at(near) > c.rules.nearPeak.above(c.usual) && c.at(2*near) > c.rules.nearEcho.above(c.usual)
	if stands && (period == 0 || near > 1) {
		return near
	}
	return 0
}
