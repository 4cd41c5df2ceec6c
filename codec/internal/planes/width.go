package planes

import "encoding/binary"

// A record's width shows as bytes that often resemble the byte one width earlier.

const (
	// highBits makes near values count as equal, as the high bytes of loud,
	// noisy samples are.
	highBits = 0xF8F8F8F8F8F8F8F8

	lagWindows = 8
	lagWindow  = 256
	lagSample  = lagWindows * lagWindow
)

// findWidth returns the likeliest record width up to maxWidth, or 1 for none. It
// compares bytes up to maxLag apart.
func (e *Encoder) findWidth(src []byte, maxWidth, maxLag int) int {
	for i := range lagWindows {
		start := (len(src) - lagWindow) * (2*i + 1) / (2 * lagWindows)
		from, to := (*[lagWindow]byte)(src[start:]), (*[lagWindow]byte)(e.sample[i*lagWindow:])
		for j := 0; j < lagWindow; j += 8 {
			binary.LittleEndian.PutUint64(to[j:], binary.LittleEndian.Uint64(from[j:])&highBits)
		}
	}
	copy(e.sample[lagSample:], e.sample[:MaxWidth])
	var matches [MaxWidth + 1]int
	for lag := 1; lag <= maxLag; lag++ {
		matches[lag] = e.kernels.CountEqual(e.sample[:lagSample], e.sample[lag:])
	}

	// Score each width by the mean over its multiples. A wider one has fewer of
	// them, and must win by more than their noise.
	best, bestScore := 1, 0
	for width := 1; width <= maxWidth; width++ {
		sum, lags := 0, 0
		for lag := width; lag <= maxLag; lag += width {
			sum, lags = sum+matches[lag], lags+1
		}
		score := 16 * sum / lags
		const sigmas = 4
		lead := score - bestScore
		margin := bestScore / 8
		if best == 1 {
			margin = bestScore * min(width, 8) / 16 // a faint pattern is not worth a closer look
		}
		if width == 1 || lead > margin && lead*lead*lags > sigmas*sigmas*16*score {
			best, bestScore = width, score
		}
	}
	return best
}
