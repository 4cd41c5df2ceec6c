package planes

// A fraction is so many 1024ths.
type fraction int

func (f fraction) of(n int) int    { return int(int64(n) * int64(f) / 1024) }
func (f fraction) above(n int) int { return n + f.of(n) }
func (f fraction) below(n int) int { return n - f.of(n) }

// rules are the tuned parts of the search for a layout. Each Encoder has its own copy, so that a
// test can drop one rule and show that some case needs it.
type rules struct {
	// commonWidths are the widths of samples, pixels and floats. Quantised or noisy ones may show no
	// correlation, and still gain a little.
	commonWidths []int
	// candidates follow the plain layout and the deltas of single bytes, which are always judged.
	candidates []candidate

	// mostlyAlike is the usual count above which a sample without a period is counted again, with all bits.
	mostlyAlike fraction
	// leadPerByte is by how much a period must beat the usual count for each of its bytes,
	// up to maxLeadBytes. The patterns of text, such as indentation, are fainter.
	leadPerByte  fraction
	maxLeadBytes int
	// sigmas is by how many standard deviations a period must lead. A wide one has few
	// multiples, so in noise one would often lead by chance.
	sigmas int
	// nearPeak and nearEcho are how far above the usual count the first two multiples of a
	// near width must be. Text has a peak at one small lag, but no echo.
	nearPeak, nearEcho fraction
	// nearLead is by how much a near width must beat a narrower one. In a smooth signal each
	// multiple comes close.
	nearLead fraction

	// wide is the width above which a search takes short cuts.
	wide int
	// Where Huffman coding alone saves textSaving, up to textPlanes planes bear the effort's TextCost.
	textSaving fraction
	textPlanes int
	// minDeltaSaving is how much the deltas of single bytes must save to show that neighbours are
	// alike. Weights stay below it, and are offered only as floats.
	minDeltaSaving fraction
	// withinReach is how far above the goal a width may stand after the plain layout and those deltas, unless
	// the deltas help. Rotating floats gains no more, and the widths of text end here.
	withinReach fraction
	// lineReach is how far above the best a line may stand and still be built on. A pixel's
	// bytes gain that much from a base.
	lineReach fraction
	// orderMargin is how much less steep than the other a byte order's seam may be for both to
	// be judged. In weights, three bytes are noise, so the steps around the fourth are alike.
	orderMargin fraction
	// rotationCredit is the fraction of a byte for each float by which a rotation is favoured over
	// other layouts. It gains less than a bit, which a small sample often fails to show.
	rotationCredit fraction
	// nearerRowLoss is how much less a fraction of the best distance may agree and still be taken
	// for the row. In a smooth image, several rows agree about as well as one.
	nearerRowLoss fraction
}

func tunedRules() rules {
	return rules{
		commonWidths: []int{1, 2, 3, 4, 6, 8},
		candidates: []candidate{
			{"floats", (*search).offerFloats},
			{"deltas of numbers", (*search).offerNumberDeltas},
			{"second deltas", (*search).offerSecondDeltas},
			{"a base channel", (*search).offerBase},
			{"two channels", (*search).offerTwoChannels},
		},
		mostlyAlike:    384,
		leadPerByte:    64,
		maxLeadBytes:   4,
		sigmas:         4,
		nearPeak:       512,
		nearEcho:       256,
		nearLead:       128,
		wide:           16,
		textSaving:     160,
		textPlanes:     16,
		minDeltaSaving: 32,
		withinReach:    64,
		lineReach:      170,
		orderMargin:    128,
		rotationCredit: 32,
		nearerRowLoss:  32,
	}
}
