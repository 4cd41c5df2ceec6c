package frame

import (
	"bytes"
	"slices"
)

// The size of a loss is the difference of two positions, which holds only if both lie in
// the chain that they seem to. Damage may hide the end of one chain and the start of
// another, as in a file of many frames that stand alone. The next footer tells.

// A doubt is the losses that wait for that footer.
type doubt struct {
	losses     []*Loss
	chainStart int64  // in the input, if the losses are as they seem
	entries    []byte // of the index, for the blocks before the first of them
}

// add makes a loss pending. If too many are, they are given up.
func (d *doubt) add(loss *Loss) {
	if len(d.losses) == maxSpanBlocks {
		d.settle(false)
	}
	loss.Pending = true
	d.losses = append(d.losses, loss)
}

func (d *doubt) settle(confirmed bool) {
	for _, loss := range d.losses {
		loss.Pending = false
		loss.More = loss.More || !confirmed
	}
	d.losses, d.entries = nil, nil
}

// see takes each intact record, with its offset and its bytes.
func (d *doubt) see(rec record, offset int64, stored []byte) {
	switch {
	case rec.kind == frameRecord && rec.position == 0:
		d.settle(false)
		d.chainStart = offset
	case rec.kind == footerRecord:
		chainStart := offset + int64(rec.size) - rec.footer.stored
		d.settle(chainStart == d.chainStart || d.isListedIn(stored))
		d.chainStart = chainStart
	}
}

// isListedIn reports an index that starts with the blocks from before the damage. That
// shows the same chain even if bytes were dropped or added, unless blocks of one size, as
// raw ones are, would match by chance.
func (d *doubt) isListedIn(index []byte) bool {
	entries, _, ok := parseIndex(index)
	if !ok || len(d.entries) == 0 || !bytes.HasPrefix(entries, d.entries) {
		return false
	}
	bounds, _ := parseEntries(entries)
	var sizes []uint32
	for i := 1; i < len(bounds)-1; i++ { // the last block is short in any case
		sizes = append(sizes, bounds[i].stored-bounds[i-1].stored)
	}
	slices.Sort(sizes)
	const headerSpread = 8 // positions take more bytes as they grow
	return len(sizes) > 0 && sizes[len(sizes)-1]-sizes[0] > headerSpread
}
