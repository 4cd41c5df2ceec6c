package rescue

// To tell true records from false ones, a Rescuer walks ahead in its input. Made-up input can make
// it walk over the same bytes again and again. So each step of each walk is paid from one budget,
// which grows with the input. While that is overdrawn, the Rescuer starts no walk, and only moves
// forward. No walk can overdraw it by much, as none looks beyond the buffered input. The time is
// therefore linear.
//
// Blocks that are decoded in vain are paid from a second budget of the same size. Ordinary damage
// has enough false headers to use that up, and must not stop the walks.
//
// Work is counted in bytes: those that are looked at, or the plain size of a block that is decoded.
const (
	// recordWork is the work of parsing one record, with its checksum.
	recordWork = 16
	// initialBudget pays for one walk over searchSize bytes of the shortest records.
	initialBudget = 4 * searchSize
	// budgetPerByte is about five times what the false headers in random bytes use up.
	budgetPerByte = 256
)

// A budget counts the work that was done beyond reading the input once.
type budget struct{ spent int64 }

func (b *budget) pay(work int) { b.spent += int64(work) }

// allows reports whether the input up to offset has earned so much more work.
func (b *budget) allows(work int, offset int64) bool {
	return b.spent+int64(work) <= initialBudget+budgetPerByte*offset
}
