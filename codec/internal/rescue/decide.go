package rescue

// After damage, the first bytes that pass as an item need not belong to this stream: a raw block,
// or a raw part of a long one, can hold another .hzip file. But they may well belong to it, even inside
// the size that a block claims: in a log, frames are appended behind a block that was torn.

// An evidence is what is known about the damage at one offset. See evidence.go for how it is gathered.
type evidence struct {
	// isListed says that an intact index lists the blocks around it.
	isListed bool
	// isOverBudget says that no walk may be made, so that nothing below is known.
	isOverBudget bool
	// isFrameHeader says that a frame should start there, and that an intact block follows its header.
	isFrameHeader bool
	// headerLeadsOn says that it is a block whose sizes lead to the right position.
	headerLeadsOn bool
	// isCutInside says that it is a block which may hold files, and in which the input ends.
	isCutInside bool
	// anchorContinuesChain says that the next item which is surely the stream's lies in the same chain.
	anchorContinuesChain bool
	// isOneBlock says that the bytes up to that anchor have the size and the layout of one block.
	isOneBlock bool
}

// A way leads from damage to where the stream goes on.
type way int

const (
	toListedBlock  way = iota // the next block that the index describes
	toAnyItemBlind            // the next intact item, though it may be a nested file's
	overFrameHeader
	overBlock
	toEndOfInput
	toAnchor
	toBlockOfChain // the next intact block with a position before the anchor's
	toAnyItem      // the next intact item before the anchor, since positions tell nothing
)

// decide returns the surest way that the evidence allows.
func decide(e evidence) way {
	for _, row := range [...]struct {
		applies bool
		way     way
	}{
		{e.isListed, toListedBlock},
		{e.isOverBudget, toAnyItemBlind},
		{e.isFrameHeader, overFrameHeader},
		{e.headerLeadsOn, overBlock},
		{e.isCutInside, toEndOfInput},
		{e.anchorContinuesChain && e.isOneBlock, toAnchor},
		{e.anchorContinuesChain, toBlockOfChain},
	} {
		if row.applies {
			return row.way
		}
	}
	return toAnyItem
}
