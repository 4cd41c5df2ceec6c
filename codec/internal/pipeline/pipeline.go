// Package pipeline runs jobs in parallel between a serial start and a serial,
// ordered end.
//
// One goroutine takes a job through all three steps, so the job's bytes stay in
// that core's cache, and one job's input overlaps another's work and output.
// No goroutine outlives a call of Run.
package pipeline

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Load is what Fill found.
type Load int

// The loads.
const (
	None  Load = iota // no job, and no more to come
	Light             // a job too small or too late to be worth another goroutine
	Heavy             // a job, and probably more like it
)

// A Worker takes one job at a time through its steps.
type Worker interface {
	// Fill takes the next job. Only one Fill runs at a time.
	Fill() Load
	// Work runs in parallel with any other step.
	Work()
	// Drain delivers the job, in Fill's order. An error stops the line.
	Drain() error
	// Release ends the worker's use.
	Release()
}

// A Source supplies workers. It may be called from any goroutine.
type Source interface{ NewWorker() Worker }

// A Line runs the jobs of one Source at a time. The zero value is ready.
type Line struct {
	source  Source
	waiter  waiter
	helpers sync.WaitGroup
	helping atomic.Int32 // the helpers' count, for polling

	filling   sync.Mutex // guards the next three
	filled    int64
	vacancies int
	ended     bool

	drained  atomic.Int64
	failed   atomic.Bool
	err      error // belongs to whoever may drain
	sleepers atomic.Int32
	mu       sync.Mutex
	wake     sync.Cond
}

// Run takes all of source's jobs through up to n workers, one of them on the
// caller's goroutine. It returns the first error from Drain.
func (l *Line) Run(n int, source Source) error {
	l.source, l.filled, l.vacancies, l.ended, l.err = source, 0, n-1, false, nil
	l.drained.Store(0)
	l.failed.Store(false)
	l.wake.L = &l.mu
	l.waiter.polls = n > 1 && n <= runtime.GOMAXPROCS(0)
	l.work()
	l.waiter.await(func() bool { return l.helping.Load() == 0 }, l.helpers.Wait)
	l.helpers.Wait() // polling saw their last step begin, not end
	l.source = nil
	return l.err
}

// Settle waits for all earlier jobs and reports whether they succeeded. Fill
// calls it to keep their errors from waiting behind a read that may block.
func (l *Line) Settle() bool {
	l.awaitDrained(l.filled)
	return !l.failed.Load()
}

func (l *Line) help() {
	l.work()
	l.helping.Add(-1)
}

func (l *Line) work() {
	w := l.source.NewWorker()
	defer w.Release()
	for {
		ticket, ok := l.fill(w)
		if !ok {
			return
		}
		w.Work()
		l.awaitDrained(ticket)
		if l.err == nil {
			if l.err = w.Drain(); l.err != nil {
				l.failed.Store(true)
			}
		}
		l.drained.Add(1)
		if l.sleepers.Load() > 0 {
			l.mu.Lock()
			l.wake.Broadcast()
			l.mu.Unlock()
		}
	}
}

func (l *Line) fill(w Worker) (ticket int64, ok bool) {
	l.waiter.await(l.filling.TryLock, l.filling.Lock)
	defer l.filling.Unlock()
	if l.ended || l.failed.Load() {
		return 0, false
	}
	switch load := w.Fill(); {
	case load == None:
		l.ended = true
		return 0, false
	case load == Heavy && l.vacancies > 0:
		l.vacancies--
		l.helping.Add(1)
		l.helpers.Go(l.help)
	}
	l.filled++
	return l.filled - 1, true
}

func (l *Line) awaitDrained(jobs int64) {
	done := func() bool { return l.drained.Load() == jobs }
	l.waiter.await(done, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.sleepers.Add(1)
		defer l.sleepers.Add(-1)
		for !done() {
			l.wake.Wait()
		}
	})
}
