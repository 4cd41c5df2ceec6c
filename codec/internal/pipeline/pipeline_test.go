package pipeline

import (
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// A script is a Source whose steps take set times, on synctest's clock.
type script struct {
	jobs        int
	load        Load
	work, drain func(job int) time.Duration
	failAt      int // the job whose Drain fails, counted from 1

	filled  int
	drained []int
	// helped says, for each job, that a worker other than the first has taken it.
	helped          []bool
	workers, active atomic.Int32
}

var errDrain = errors.New("the drain has failed")

type scripted struct {
	*script
	job    int
	helper bool
}

func (s *script) NewWorker() Worker {
	s.active.Add(1)
	return &scripted{script: s, helper: s.workers.Add(1) > 1}
}

func (w *scripted) Fill() Load {
	if w.filled == w.jobs {
		return None
	}
	w.job = w.filled
	w.filled++
	w.helped = append(w.helped, w.helper)
	return w.load
}

func (w *scripted) Work()    { time.Sleep(w.work(w.job)) }
func (w *scripted) Release() { w.active.Add(-1) }

func (w *scripted) Drain() error {
	time.Sleep(w.drain(w.job))
	w.drained = append(w.drained, w.job)
	if w.job+1 == w.failAt {
		return errDrain
	}
	return nil
}

func always(d time.Duration) func(int) time.Duration { return func(int) time.Duration { return d } }

func (s *script) run(t *testing.T, workers int) (err error) {
	synctest.Test(t, func(*testing.T) { err = new(Line).Run(workers, s) })
	if s.active.Load() != 0 || !slices.IsSorted(s.drained) {
		t.Errorf("%d workers were not released, or the order is wrong: %v", s.active.Load(), s.drained)
	}
	return err
}

func TestJobsAreDrainedInOrderByAtMostSoManyWorkers(t *testing.T) {
	uneven := func(job int) time.Duration { return time.Duration(1+job*7%10) * time.Millisecond }
	s := &script{jobs: 100, load: Heavy, work: uneven, drain: always(0)}
	if err := s.run(t, 4); err != nil || len(s.drained) != 100 || s.workers.Load() != 4 {
		t.Errorf("%d workers drained %d jobs: %v", s.workers.Load(), len(s.drained), err)
	}
}

func TestLightJobsGetNoHelper(t *testing.T) {
	s := &script{jobs: 20, load: Light, work: always(time.Millisecond), drain: always(0)}
	if err := s.run(t, 4); err != nil || s.workers.Load() != 1 {
		t.Errorf("%d workers, %v", s.workers.Load(), err)
	}
}

func TestNothingIsDrainedAfterAnError(t *testing.T) {
	s := &script{jobs: 100, load: Heavy, work: always(time.Millisecond), drain: always(0), failAt: 10}
	if err := s.run(t, 4); err != errDrain || len(s.drained) != 10 || s.filled > 14 {
		t.Errorf("%d jobs were filled and %d drained: %v", s.filled, len(s.drained), err)
	}
}

func TestHelpersLeaveWhileTheDestinationIsSlowAndComeBack(t *testing.T) {
	slowAtFirst := func(job int) time.Duration {
		if job < 50 {
			return 10 * time.Millisecond
		}
		return 0
	}
	s := &script{jobs: 100, load: Heavy, work: always(time.Millisecond), drain: slowAtFirst}
	if err := s.run(t, 2); err != nil || slices.Contains(s.helped[10:50], true) || !slices.Contains(s.helped[60:], true) {
		t.Errorf("the helpers took the jobs %v: %v", s.helped, err)
	}
}

func TestPollingEndsWhenItsBudgetIsSpent(t *testing.T) {
	w := waiter{polls: true}
	w.budget.Store(int64(firstBudget))
	polls := func() (n int) {
		w.await(func() bool { n++; return false }, func() {})
		return n - 1
	}
	if first, second := polls(), polls(); first == 0 || second != 0 {
		t.Errorf("it polled %d times, and then %d", first, second)
	}
	for range 100 {
		w.earn(time.Second)
	}
	if polls() == 0 {
		t.Error("work has earned no polling")
	}
}
