package planes

import "encoding/binary"

// A record's width shows as bytes that often resemble the byte one width earlier.

const (
	// highBits makes near values count as equal, as the high bytes of loud,
	// noisy samples are.
	highBits = 0xF8F8F8F8F8F8F8F8

	lagWindows = 4
	lagWindow  = 384
	lagSample  = lagWindows * lagWindow
	maxLag     = MaxWidth
)

// findWidths appends the record widths that src points to, if any.
func (e *Encoder) findWidths(widths []int, maxWidth int) []int {
	for i := range lagWindows {
		start := (len(e.src) - lagWindow) * (2*i + 1) / (2 * lagWindows)
		from, to := (*[lagWindow]byte)(e.src[start:]), (*[lagWindow]byte)(e.sample[i*lagWindow:])
		for j := 0; j < lagWindow; j += 8 {
			binary.LittleEndian.PutUint64(to[j:], binary.LittleEndian.Uint64(from[j:])&highBits)
		}
	}
	copy(e.sample[lagSample:], e.sample[:maxLag])
	matches := &e.matches
	e.kernels.CountEqual(matches[1:], e.sample[:lagSample], e.sample[1:])

	// A width's score is the mean over its multiples.
	score := func(width int) (mean, lags int) {
		sum := 0
		for lag := width; lag <= maxLag; lag += width {
			sum, lags = sum+int(matches[lag]), lags+1
		}
		return 16 * sum / lags, lags
	}
	usual, _ := score(1)
	best, bestScore := 1, usual
	for width := 2; width <= maxWidth; width++ {
		if 16*int(matches[width]) <= bestScore {
			continue
		}
		mean, lags := score(width)
		lead, margin := mean-bestScore, bestScore/8
		if best == 1 {
			margin = bestScore * min(width, 8) / 16 // a faint pattern is not worth a closer look
		}
		// A wider one has fewer multiples, and must win by more than their noise.
		const sigmas = 4
		if lead > margin && lead*lead*lags > sigmas*sigmas*16*mean {
			best, bestScore = width, mean
		}
	}

	// In a smooth signal the likeness fades with the distance, which hides a width
	// from those means, or comes back with a tone's period. It then shows nearby.
	near := 1
	for _, lag := range [...]int{2, 3, 4, 6} {
		if lag <= maxWidth && matches[lag] > matches[near]+matches[near]/8 {
			near = lag
		}
	}
	if 16*int(matches[near]) > usual+usual/2 && 16*int(matches[2*near]) > usual+usual/4 && (best == 1 || near > 1 && int(matches[near]) > int(matches[best])*3/4) {
		widths = append(widths, near)
	}
	if best == 1 {
		return widths
	}
	// Halves of a record that are much alike pass for records.
	if double := 2 * best; double <= maxWidth && matches[double] > matches[best]+matches[best]/16 {
		widths = append(widths, double)
	}
	return append(widths, best)
}
