package rescue

import (
	"bytes"
	"slices"

	"github.com/hzip/hzip/codec/internal/frame"
)

// A Loss is a stretch of damage.
type Loss struct {
	Offset int64 // of the damage in the input
	Size   int64 // plain bytes known to be lost
	More   bool  // an unknown number were, or may have been, lost as well
	// MaybeNested says that the frames which follow may be the contents of the damaged block.
	MaybeNested bool
	// Pending says that a later call of Next may still set More.
	Pending bool
}

// maxUnexplainedLoss bounds the zeros that stand in for blocks which left no
// damaged bytes behind, so that a forged position cannot ask for endless output.
const maxUnexplainedLoss = 1 << 30

// A zeroLimit counts the zeros that maxUnexplainedLoss bounds.
type zeroLimit struct{ used int64 }

// apply makes the size of a loss unknown if that is far more than its damaged bytes could have held.
func (z *zeroLimit) apply(loss *Loss, damagedBytes int64) {
	explained := min(damagedBytes, frame.MaxTotal/frame.MaxExpansion) * frame.MaxExpansion
	unexplained := max(loss.Size-explained, 0)
	if unexplained > maxUnexplainedLoss-z.used {
		loss.Size = 0
		loss.More = true
		return
	}
	z.used += unexplained
}

// The size of a loss is the difference of two positions, which holds only if both lie in
// the chain that they seem to. Damage may hide the end of one chain and the start of
// another, as in a file of many frames that stand alone. The next footer tells.

// pendingLosses are the losses that the next footer has yet to confirm.
type pendingLosses struct {
	losses     []*Loss
	chainStart int64  // in the input, if the losses are as they seem
	entries    []byte // of the index, for the blocks before the first of them
}

// add makes a loss pending. If too many are, they are given up.
func (p *pendingLosses) add(loss *Loss) {
	if len(p.losses) == frame.MaxSpanBlocks {
		p.settle(false)
	}
	loss.Pending = true
	p.losses = append(p.losses, loss)
}

func (p *pendingLosses) settle(confirmed bool) {
	for _, loss := range p.losses {
		loss.Pending = false
		loss.More = loss.More || !confirmed
	}
	p.losses, p.entries = nil, nil
}

// see takes each intact item, with its offset and its bytes.
func (p *pendingLosses) see(candidate item, offset int64, stored []byte) {
	switch {
	case candidate.startsChain():
		p.settle(false)
		p.chainStart = offset
	case candidate.kind == footerItem:
		chainStart := offset + int64(candidate.size) - candidate.footer.Stored
		p.settle(chainStart == p.chainStart || p.areListedIn(stored))
		p.chainStart = chainStart
	}
}

// areListedIn reports an index that starts with the blocks from before the damage. That
// shows the same chain even if bytes were dropped or added, unless blocks of one size, as
// raw ones are, would match by chance.
func (p *pendingLosses) areListedIn(index []byte) bool {
	entries, _, ok := frame.ParseIndex(index)
	if !ok || len(p.entries) == 0 || !bytes.HasPrefix(entries, p.entries) {
		return false
	}
	sizes := frame.ItemSizes(entries)
	sizes = sizes[:max(len(sizes)-1, 0)] // the last block is short in any case
	const headerSpread = 8               // positions take more bytes as they grow
	return len(sizes) > 0 && slices.Max(sizes)-slices.Min(sizes) > headerSpread
}
