package filter

import (
	"slices"
	"sync"

	"github.com/hzip/hzip/filter/internal/safefile"
	"github.com/hzip/hzip/internal/threads"
)

const (
	// maxGroup is the most tasks whose outputs are committed together.
	maxGroup = 1024
	// A bundle ends at so many files or bytes.
	bundleFiles, bundleBytes = 32, 256 << 10
	// largeFile is the size from which a file has the threads, or a sync, to itself.
	largeFile = 1 << 20
	// maxClaims bounds the memory for a very large tree.
	maxClaims = 1 << 15
)

// A bundle is neighbouring tasks for one thread. Handing out single ones would cost
// as much as their work, and two threads in one directory wait for each other.
type bundle struct {
	tasks []*task
	bytes int64
	done  chan struct{}
}

// A scheduler runs jobs side by side. Its calls come from one goroutine.
//
// Each bundle goes to two queues. The workers take bundles from todo, and run them in any
// order. One more goroutine takes them from ordered, commits their outputs and prints their reports.
type scheduler struct {
	command       *command
	next          bundle
	todo, ordered chan bundle // nil while it is idle
	running       sync.WaitGroup
	// claimed has a key for each job since the last wait. Those with one key take turns.
	claimed map[string]bool
}

func (c *command) threads() int { return threads.Count(c.opts.Threads) }

// groupSize allows for two files in each waiting task, and two groups of those.
func groupSize() int { return min(safefile.MaxOpen()/8, maxGroup) }

// alone runs a job once all earlier ones have ended.
func (s *scheduler) alone(j job) {
	s.wait()
	s.command.newTask(j).run()
}

// beside starts a job beside the earlier ones.
func (s *scheduler) beside(j job) {
	if s.command.outOfRoom.Load() || groupSize() < bundleFiles {
		s.alone(j)
		return
	}
	t := s.command.newTask(j)
	t.deferred = true
	s.next.tasks = append(s.next.tasks, t)
	s.next.bytes += j.info.Size()
	if len(s.next.tasks) == bundleFiles || s.next.bytes >= bundleBytes {
		s.dispatch()
	}
}

// claim waits for any earlier job with that key.
func (s *scheduler) claim(key string) {
	if s.claimed[key] || len(s.claimed) == maxClaims {
		s.wait()
	}
	if s.claimed == nil {
		s.claimed = map[string]bool{}
	}
	s.claimed[key] = true
}

// wait returns once all jobs have ended, and have been reported.
func (s *scheduler) wait() {
	if len(s.next.tasks) > 0 {
		s.dispatch()
	}
	if s.todo != nil {
		close(s.todo)
		close(s.ordered)
		s.running.Wait()
	}
	s.todo = nil
	s.claimed = nil
	s.command.outOfRoom.Store(false)
}

func (s *scheduler) dispatch() {
	if s.todo == nil {
		s.start()
	}
	s.next.done = make(chan struct{})
	s.ordered <- s.next
	s.todo <- s.next
	s.next = bundle{}
}

func (s *scheduler) start() {
	s.todo = make(chan bundle, groupSize()/bundleFiles)
	s.ordered = make(chan bundle, groupSize()/bundleFiles)
	for range s.command.threads() {
		s.running.Go(s.work)
	}
	s.running.Go(s.concludeInOrder)
}

// work runs bundles until wait is called. Once the disk is full, it postpones their tasks.
func (s *scheduler) work() {
	for b := range s.todo {
		for _, t := range b.tasks {
			t.postponed = s.command.outOfRoom.Load()
			if !t.postponed {
				t.run()
			}
		}
		close(b.done)
	}
}

// concludeInOrder gathers finished tasks into groups, for as long as any has an output to commit.
func (s *scheduler) concludeInOrder() {
	var group []*task
	for b := range s.ordered {
		<-b.done
		group = append(group, b.tasks...)
		isFull := len(group)+bundleFiles > groupSize()
		hasOutputs := slices.ContainsFunc(group, func(t *task) bool { return t.uncommitted != nil })
		// On a full disk, the bundles that are under way must give back their room first.
		if (isFull || !hasOutputs) && !s.command.outOfRoom.Load() {
			conclude(group)
			group = group[:0]
		}
	}
	conclude(group)
}

// conclude commits the outputs of a group. Then it prints each task's reports, or runs its job again.
func conclude(group []*task) {
	var outputs []*fileOutput
	for _, t := range group {
		if t.uncommitted != nil {
			outputs = append(outputs, t.uncommitted)
		}
	}
	commit(outputs...)
	for _, t := range group {
		if t.postponed {
			t.command.newTask(t.job).run()
			continue
		}
		for _, report := range t.reports {
			report()
		}
	}
}
