package block

import (
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// Up to the default level, a block is coded in one way only: mostly as the block before it
// in its batch was, which spares the search.

// carried is what the last block has found.
type carried struct {
	layout planes.Layout // for the next block; its width is 0 if there are no records
	vain   planes.Hints  // that have been followed, and have led to no layout
	code   sequence.Memory
}

func (c *carried) forget() {
	c.layout, c.vain = planes.Layout{}, planes.Hints{}
	c.code.Forget()
}

const (
	// If the sizes of its planes move by one changeShare-th of a block in all, the data may be of
	// another kind, as where a tar goes from samples to weights.
	changeShare = 32
	// A block is then coded again if another layout promises to save one recodeShare-th of it.
	// Smaller differences are mostly the scatter of the samples.
	recodeShare = 48
)

func (e *Encoder) tryLikeliest(src []byte, effort *effort) {
	if len(effort.searches) == 0 {
		e.tryHuffman(src, effort)
		return
	}
	c, search := &e.carried, &effort.searches[0]
	hints := e.planes.Hints(src, search)
	// A block that is not full may be too short for the layout.
	if c.layout.Width > 0 && len(src) == MaxSize && hints.Fit(c.layout.Width) {
		e.keep(kindOf(c.layout), e.planes.EncodeNext(e.room(), src, c.layout, effort.forPlanes(c.layout)))
		if e.planes.Change > len(src)/changeShare {
			e.reconsider(src, effort, hints)
		}
	} else {
		e.searchAndCode(src, effort, hints)
	}
	if c.layout.Width > 0 {
		c.layout = c.layout.After(len(src))
	}
}

func (e *Encoder) searchAndCode(src []byte, effort *effort, hints planes.Hints) {
	c, search := &e.carried, &effort.searches[0]
	c.layout = planes.Layout{}
	if hints != c.vain {
		if guess, found := e.planes.ProbeAt(src, search, hints); found {
			c.layout = guess.Layout
			e.codePlanes(src, c.layout, effort)
			return
		}
		c.vain = hints
	}
	e.tryHuffman(src, effort)
}

// reconsider follows the coding of a block in a layout that may no longer suit it.
func (e *Encoder) reconsider(src []byte, effort *effort, hints planes.Hints) {
	c, search := &e.carried, &effort.searches[0]
	guess, found := e.planes.ProbeAt(src, search, hints)
	switch {
	case !found:
		c.forget()
		e.tryHuffman(src, effort)
	case guess.Layout != c.layout && guess.Bytes+len(src)/recodeShare < e.planes.Judge(src, search, c.layout):
		c.layout = guess.Layout
		e.codePlanes(src, c.layout, effort)
	}
}
