package block

import "github.com/hzip/hzip/codec/internal/planes"

// Level 7 is the choice from a sample, and a greedy parse. Once matches have lost clearly, it
// leaves the parse out for as long as the data stays alike and shows no copies.

// A matchRecord says how matches have fared in the last block that was parsed.
type matchRecord struct {
	parses  int // in the batch so far
	hasLost bool
	size    int // of that block's best payload
	// falseCopies is how many bytes the scout has last taken for copies when matches lost all the same.
	falseCopies int
}

const (
	// Matches have lost clearly if they take one lossShare-th more than the best payload.
	lossShare = 16
	// The parse runs again if the scout finds that one copyShare-th more of a block is a copy.
	copyShare = 32
	// One sureCopyShare-th is always enough. Matches may have lost only because a copy began in mid-block.
	sureCopyShare = 3
)

func (e *Encoder) chooseWithMatches() {
	if e.carried.matches.hasLost && !e.mayRepeat() {
		e.chooseBySample()
		if distance(e.best.size, e.carried.matches.size) > len(e.src)/changeShare {
			flat := e.sequences.Estimate(e.src)
			e.codeMatchesSecond(e.lz.Parse(flat).LeastSize(flat))
		}
		return
	}
	flat := e.sequences.Estimate(e.src)
	least := e.lz.Parse(flat).LeastSize(flat)
	if least <= flat-flat/textSaving {
		e.codeMatchesFirst(flat)
		return
	}
	// In a very small block, the default level finds no records, and the estimate for them is rough.
	if !e.codeRecords() || len(e.src) < quickSearch.MinBlock {
		e.codeHuffman()
	}
	e.codeMatchesSecond(least)
}

// mayRepeat sends the scout through the block.
func (e *Encoder) mayRepeat() bool {
	last := &e.carried.matches
	copies := e.lz.Scout()
	if copies <= min(last.falseCopies+last.falseCopies/2+len(e.src)/copyShare, len(e.src)/sureCopyShare) {
		return false
	}
	last.falseCopies = copies // noteResult clears it if matches win
	return true
}

// codeMatchesFirst is for a parse that is likely to win, and so to spare the other ways.
func (e *Encoder) codeMatchesFirst(flat int) {
	size := e.codeMatches(&e.effort.lz)
	if last := e.carried.matches; last.parses > 0 && (size > last.size+last.size/2 || last.size > size+size/2) { // other data
		e.carried.failed = failedHints{}
	}
	if !e.codeRecords() && !e.beatsHuffman(flat) {
		e.codeHuffman()
	}
	e.noteResult(size)
}

// codeMatchesSecond codes the parse only if, at its least size, it would beat the best payload.
func (e *Encoder) codeMatchesSecond(least int) {
	if least < e.best.size {
		least = e.codeMatches(&e.effort.lz)
	}
	e.noteResult(least)
}

func (e *Encoder) noteResult(matchesSize int) {
	c := &e.carried
	c.matches.parses++
	c.matches.size = e.best.size
	c.matches.hasLost = matchesSize >= min(e.best.size+e.best.size/lossShare, len(e.src))
	if e.best.hasMatches() {
		c.matches.falseCopies = 0
		c.layout = planes.Layout{}
	}
}
