package block

// Levels 7 and 8 are the choice from a sample, and a parse. Once matches have lost clearly, the parse
// rests like any other search, unless a block shows copies.

const (
	// Matches, or a plan, have lost clearly if they take one lossShare-th more than the best payload.
	lossShare = 16
	// Matches that save one textSaving-th of Huffman coding alone show text or code, and are likely to win.
	textSaving = 4
	// The parse runs again if the scout finds that one copyShare-th more of a block is a copy.
	copyShare = 32
	// One sureCopyShare-th is always enough. Matches may have lost only because a copy began in mid-block.
	sureCopyShare = 3
)

func (e *Encoder) chooseWithMatches() {
	e.chooseForWholeBlock()
	if !e.rests(keptMatchSearch) {
		e.tryKeptMatches()
	}
}

// tryKeptMatches follows a plan with a mask. Regions on a map, say, follow each other in the same order in each row.
func (e *Encoder) tryKeptMatches() {
	best := &e.planned
	if !best.mask.Exists() || best.matches || best.kept == 0 {
		return
	}
	e.hasRun[keptMatchSearch] = true
	if e.estimateMask(best.mask)+e.parseKept(best.mask) < e.best.size {
		e.code(plan{mask: best.mask, matches: true})
	}
}

func (e *Encoder) chooseForWholeBlock() {
	plansGoFirst := e.backoffs[matchSearch].failures > 0 && !e.mayRepeat()
	if plansGoFirst && e.chooseBySample() && e.rests(matchSearch) {
		return
	}
	e.hasRun[matchSearch] = true
	flat := e.sequences.Estimate(e.src)
	e.matchesSize = e.lz.Parse(flat).LeastSize(flat)
	matchesGoFirst := !plansGoFirst && e.matchesSize <= flat-flat/textSaving // which may spare the plans
	if matchesGoFirst {
		e.matchesSize = e.codeMatches(&e.effort.lz)
	}
	if !plansGoFirst {
		e.chooseBySample()
	}
	if len(e.src) < quickSearch.MinBlock && e.planned.plan != (plan{}) { // the estimates for so few bytes are rough
		e.code(plan{})
	}
	if !matchesGoFirst && e.matchesSize < e.best.size {
		e.matchesSize = e.codeMatches(&e.effort.lz)
	}
}

func (e *Encoder) hasLostClearly(size int) bool {
	return size >= min(e.best.size+e.best.size/lossShare, len(e.src))
}

// mayRepeat sends the scout through the block.
func (e *Encoder) mayRepeat() bool {
	copies := e.lz.Scout()
	if copies <= min(e.falseCopies+e.falseCopies/2+len(e.src)/copyShare, len(e.src)/sureCopyShare) {
		return false
	}
	e.falseCopies = copies // settle clears it if matches win
	return true
}
