package rescue

// To tell true items from false ones, a Rescuer walks ahead in its input. Made-up input can make
// it walk over the same bytes again and again. So each step of each walk is paid from one budget,
// which grows with the input. While that is overdrawn, the Rescuer starts no walk, and only moves
// forward. No walk can overdraw it by much, as none looks beyond the buffered input. The time is
// therefore linear.
//
// Blocks that are decoded in vain are paid from a second budget of the same size. Ordinary damage
// has enough false headers to use that up, and must not stop the walks. It grows with the output
// too, since a few stored bytes can stand for a huge block.
//
// Work is counted in bytes: those that are looked at, or the plain size of a block that is decoded.
const (
	// itemWork is the work of parsing one item, with its checksum.
	itemWork = 16
	// initialBudget pays for two huge blocks.
	initialBudget = 8 << 20
	// walkPerByte is the work of a walk over the shortest items.
	walkPerByte = 4
	// budgetPerByte is about five times what the false headers in random bytes use up.
	budgetPerByte = 256
)

// A budget counts the work that was done beyond reading the input once.
type budget struct{ spent int64 }

func (b *budget) pay(work int) { b.spent += int64(work) }

// trialsPerPlainByte pays for a trial of each lost block, and for one of the block after it.
const trialsPerPlainByte = 2

// earn adds to the budget for plain bytes that have been written.
func (b *budget) earn(plain int64) { b.spent -= trialsPerPlainByte * plain }

// allows reports whether the budget that the input up to offset has earned covers some more work.
func (b *budget) allows(work int, offset int64) bool {
	return b.spent+int64(work) <= initialBudget+budgetPerByte*offset
}

// allowsWalk lends the work of one walk over the input that lies ahead. So a search through a large
// file cannot overdraw the budget before that has grown, and a small file gets no such loan.
func (b *budget) allowsWalk(offset int64, ahead int) bool {
	return b.allows(-walkPerByte*min(ahead, searchSize), offset)
}
