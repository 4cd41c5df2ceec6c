package pipeline

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A job takes some tens of microseconds, and waking a thread takes as long, on
// a virtual machine longer. So a worker polls before it sleeps.
const (
	// spin is how long any worker polls.
	spin = 5 * time.Microsecond
	// linger is how long one worker at a time goes on, giving way to others.
	linger = 300 * time.Microsecond
	// maxPolls ends either if the clock stands still, as under testing/synctest.
	maxPolls = 5000
)

// A waiter decides between polling and sleeping for the workers of one line.
type waiter struct {
	// polls is false with too few processors, where polling delays the others.
	polls     bool
	lingering atomic.Bool
	// slow is set while waits outlast linger, as they do on a slow disk or link.
	slow atomic.Bool
}

// await returns once done has returned true, or else once sleep has returned.
func (w *waiter) await(done func() bool, sleep func()) {
	if done() {
		return
	}
	start := time.Now()
	if !w.polls || !w.poll(start, done) {
		sleep()
		w.slow.Store(time.Since(start) > linger)
	}
}

func (w *waiter) poll(start time.Time, done func() bool) bool {
	for i := 0; i < maxPolls && time.Since(start) < spin; i++ {
		if done() {
			return true
		}
	}
	if w.slow.Load() || !w.lingering.CompareAndSwap(false, true) {
		return false
	}
	defer w.lingering.Store(false)
	for i := 0; i < maxPolls && time.Since(start) < linger; i++ {
		if done() {
			return true
		}
		runtime.Gosched()
		yieldThread()
	}
	return false
}
