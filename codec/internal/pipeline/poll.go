package pipeline

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A job takes some tens of microseconds, and waking a thread takes as long, on
// a virtual machine longer. So a worker polls before it sleeps. Behind a slow
// source or destination that gains nothing, so polling has a budget: a share of
// the time that was spent on work.
const (
	workPerPoll = 4
	// missPenalty makes a poll that ends in sleep after all count so many times.
	missPenalty = 8
	// firstBudget covers the end of a short call, and maxBudget one longer stall.
	firstBudget = 40 * time.Microsecond
	maxBudget   = 300 * time.Microsecond
	// spin is how long a worker polls before it starts giving way to others.
	spin = 5 * time.Microsecond
	// maxPolls ends a poll if the clock stands still, as under testing/synctest.
	maxPolls = 5000
)

// A waiter decides between polling and sleeping for the workers of one line.
type waiter struct {
	// polls is false with too few processors, where polling delays the others.
	polls  bool
	budget atomic.Int64 // a time.Duration
}

func (w *waiter) reset(workers int) {
	w.polls = workers > 1 && workers <= runtime.GOMAXPROCS(0)
	w.budget.Store(int64(firstBudget))
}

// earn adds a share of the time that a job has worked to the budget for polling.
func (w *waiter) earn(worked time.Duration) {
	if worked > 0 && w.budget.Load() < int64(maxBudget) {
		w.budget.Add(int64(min(worked/workPerPoll, maxBudget)))
	}
}

// await returns once done has returned true, or else once sleep has returned.
func (w *waiter) await(done func() bool, sleep func()) {
	if !done() && (!w.polls || !w.poll(done)) {
		sleep()
	}
}

func (w *waiter) poll(done func() bool) (ok bool) {
	limit, start := time.Duration(w.budget.Load()), time.Now()
	var spent time.Duration
	for i := 0; i < maxPolls && spent < limit && !ok; i++ {
		if spent > spin {
			runtime.Gosched()
			yieldThread()
		}
		ok, spent = done(), time.Since(start)
	}
	spent = min(spent, maxBudget)
	if !ok {
		spent = missPenalty * max(spent, limit) // a coarse clock, as on Windows, may not have moved
	}
	w.budget.Add(-int64(spent))
	return ok
}
