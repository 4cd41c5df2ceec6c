// Package pipeline runs jobs in parallel between a serial start and a serial,
// ordered end.
//
// One goroutine takes a job through all three steps, so the job's bytes stay in
// that core's cache, and one job's input overlaps another's work and output.
// No goroutine outlives a call of Run, however that call ends.
package pipeline

import (
	"sync"
	"sync/atomic"
	"time"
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
	// Release ends the worker's use. One that has panicked is dropped instead.
	Release()
}

// A Source supplies workers. It may be called from any goroutine.
type Source interface{ NewWorker() Worker }

// A Line runs the jobs of one Source at a time. The zero value is ready.
type Line struct {
	source  Source
	waiter  waiter
	pace    pace
	timed   atomic.Bool
	helpers sync.WaitGroup
	helping atomic.Int32 // the helpers' count, for polling

	filling   sync.Mutex // guards the next three
	filled    int64
	vacancies int
	ended     bool

	drained  atomic.Int64
	failed   atomic.Bool
	aborted  atomic.Pointer[abort]
	err      error // belongs to whoever may drain
	sleepers atomic.Int32
	mu       sync.Mutex
	wake     sync.Cond
}

// Run takes all of source's jobs through up to n workers, one of them on the
// caller's goroutine. It returns the first error from Drain.
//
// A panic or runtime.Goexit in any step stops the line. It goes on in the
// caller's goroutine, with the same value, once all helpers have ended.
func (l *Line) Run(n int, source Source) error {
	l.source = source
	l.filled = 0
	l.vacancies = n - 1
	l.ended = false
	l.err = nil
	l.drained.Store(0)
	l.failed.Store(false)
	l.timed.Store(false)
	l.aborted.Store(nil)
	l.wake.L = &l.mu
	l.waiter.reset(n)
	l.lead()
	if how := l.aborted.Swap(nil); how != nil {
		how.repeat()
	}
	err := l.err
	l.err = nil
	return err
}

// lead works on the caller's goroutine, and joins the helpers.
func (l *Line) lead() {
	returned := false
	defer func() {
		if !returned {
			l.abort(abort{})
		}
		l.waiter.await(func() bool { return l.helping.Load() == 0 }, l.helpers.Wait)
		l.helpers.Wait() // polling saw their last step begin, not end
		l.source = nil
	}()
	l.work(false)
	returned = true
}

// Settle waits for all earlier jobs and reports whether they succeeded. Fill
// calls it to keep their errors from waiting behind a read that may block.
func (l *Line) Settle() bool {
	l.awaitDrained(l.filled)
	return !l.failed.Load()
}

func (l *Line) work(helper bool) {
	w := l.source.NewWorker()
	for {
		ticket, fillTime, ok := l.fill(w, helper)
		if !ok {
			break
		}
		start := l.now()
		w.Work()
		workTime := l.now() - start
		l.waiter.earn(workTime)
		l.awaitDrained(ticket)
		if l.aborted.Load() != nil {
			break
		}
		if l.err == nil {
			start = l.now()
			l.err = w.Drain()
			if l.err != nil {
				l.failed.Store(true)
			}
			if workTime > 0 {
				l.pace.note(fillTime, workTime, l.now()-start)
			}
		}
		l.drained.Add(1)
		l.wakeSleepers()
	}
	w.Release()
}

func (l *Line) wakeSleepers() {
	if l.sleepers.Load() > 0 {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.wake.Broadcast()
	}
}

// fill gives w the next job, and starts or retires a helper as the pace demands.
func (l *Line) fill(w Worker, helper bool) (ticket int64, took time.Duration, ok bool) {
	l.waiter.await(l.filling.TryLock, l.filling.Lock)
	defer l.filling.Unlock()
	if l.ended || l.failed.Load() {
		return 0, 0, false
	}
	if helper && !l.pace.wantsHelp() {
		l.vacancies++
		return 0, 0, false
	}
	l.ended = true // and so it stays if Fill panics
	start := l.now()
	load := w.Fill()
	took = l.now() - start
	l.ended = load == None
	if l.ended {
		return 0, 0, false
	}
	if load == Heavy && l.vacancies > 0 {
		l.timed.Store(true)
		if l.pace.wantsHelp() {
			l.vacancies--
			l.helping.Add(1)
			l.helpers.Add(1)
			go l.help()
		}
	}
	l.filled++
	return l.filled - 1, took, true
}

func (l *Line) awaitDrained(jobs int64) {
	done := func() bool { return l.drained.Load() == jobs || l.aborted.Load() != nil }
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
