package masked

// These are the fractions of a block, in 64ths, that a mask must leave out.
const (
	wholeBlock = 64

	// leastFill is for single bytes. An unmasked fill costs bits in every plane, so wider elements need fewer fills to be worth a mask.
	leastFill = 20
	// leastRepeats is higher, because a repeat without a mask is a delta of zero, which costs little.
	leastRepeats = 22
	// leastInRuns is how much of a fill of single bytes must lie in runs of eight.
	leastInRuns = 8

	// A mask that leaves out this much is sure to win. Without it, Huffman coding would spend at least one bit on each of those bytes.
	sureFill, sureRepeats, sureBytes = 16, 40, 48

	// leastOfBitmap is for a mask over the bytes of a bitmap. Below that, Huffman coding does as well.
	leastOfBitmap = 40
)

func leavesOut(kept, n, fraction int) bool { return (n-kept)*wholeBlock >= n*fraction }

// LeavesEnoughOut reports whether a mask that keeps kept of n bytes can pay for its bitmap and its time.
func (m Mask) LeavesEnoughOut(kept, n int) bool {
	return kept < n && leavesOut(kept, n, m.leastFraction())
}

// StillServes is LeavesEnoughOut for a mask that is in use. Even a few fills disturb the planes of large numbers.
func (m Mask) StillServes(kept, n int) bool {
	return m.Size >= 4 && !m.Repeats && kept <= n-2*m.Size || m.LeavesEnoughOut(kept, n)
}

func (m Mask) leastFraction() int {
	if m.Repeats {
		return leastRepeats
	}
	return leastFill / m.Size
}

func (m Mask) isSure(kept, n int) bool {
	switch {
	case m.Size == 1:
		return leavesOut(kept, n, sureBytes)
	case m.Repeats:
		return leavesOut(kept, n, sureRepeats)
	}
	return leavesOut(kept, n, sureFill)
}
