package pipeline

import (
	"sync/atomic"
	"time"
)

// A pace tells whether helpers are worth having. Fill and Drain take turns, so if
// one of them takes most of a job's time, helpers only add the cost of waking them.
type pace struct {
	slowness atomic.Int32 // rises with each such job, and falls with each other one
}

const (
	tooSlow     = 4
	maxSlowness = 8
)

// note takes the times of one job's steps. Only one call runs at a time.
func (p *pace) note(fill, work, drain time.Duration) {
	step := int32(-1)
	if max(fill, drain) > 2*(work+min(fill, drain)) {
		step = 1
	}
	p.slowness.Store(min(max(p.slowness.Load()+step, 0), maxSlowness))
}

func (p *pace) wantsHelp() bool { return p.slowness.Load() < tooSlow }

var epoch = time.Now()

// now is the time for measuring steps. It stands still until the line has met a
// heavy job, so that small calls do not pay for the clock.
func (l *Line) now() time.Duration {
	if !l.timed.Load() {
		return 0
	}
	return time.Since(epoch)
}
