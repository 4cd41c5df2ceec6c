package planes

// A record's width shows as bytes that often equal the byte one width earlier.

const (
	lagWindows = 8
	lagWindow  = 256
	lagSample  = lagWindows * lagWindow
)

// findWidth returns the likeliest record width up to maxWidth, or 1 for none.
func (e *Encoder) findWidth(src []byte, maxWidth int) int {
	for i := range lagWindows {
		start := (len(src) - lagWindow) * (2*i + 1) / (2 * lagWindows)
		copy(e.sample[i*lagWindow:], src[start:start+lagWindow])
	}
	copy(e.sample[lagSample:], e.sample[:MaxWidth])
	var matches [MaxWidth + 1]int
	for lag := 1; lag <= maxWidth; lag++ {
		matches[lag] = e.kernels.CountEqual(e.sample[:lagSample], e.sample[lag:])
	}

	// Score each width by the mean over its multiples. A wider one has fewer of
	// them, and must win by more than their noise.
	best, bestScore := 1, 0
	for width := 1; width <= maxWidth; width++ {
		sum, lags := 0, 0
		for lag := width; lag <= maxWidth; lag += width {
			sum, lags = sum+matches[lag], lags+1
		}
		score := 16 * sum / lags
		const sigmas = 4
		lead := score - bestScore
		if width == 1 || lead > bestScore/8 && lead*lead*lags > sigmas*sigmas*16*score {
			best, bestScore = width, score
		}
	}
	return best
}
