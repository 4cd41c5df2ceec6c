package filter

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"syscall"

	"github.com/hzip/hzip/filter/internal/safefile"
)

// A task is the work on one path. Its messages and results are kept until all earlier
// tasks have printed theirs.
type task struct {
	*command
	work func(*task)
	// deferred is false if the task runs alone, and so keeps nothing.
	deferred bool

	told []func()
	// pending is an output whose commit is shared with others. then takes the result.
	pending *safefile.File
	then    func(error)
	// postponed says that the task has to run again, once the batch has made room.
	postponed bool
}

func isOutOfRoom(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}

// postpone is for a task that has met a full disk. The sources of a batch take up room
// until its commit, so that comes first.
func (t *task) postpone() {
	t.postponed = true
	t.outOfRoom.Store(true)
}

// inOrder calls tell at the point where a run with one thread would.
func (t *task) inOrder(tell func()) {
	if !t.deferred {
		tell()
	} else {
		t.told = append(t.told, tell)
	}
}

const (
	maxBatch = 1024
	// A run ends at so many files or bytes.
	runFiles, runBytes = 32, 256 << 10
	// largeFile is the size from which a file has the threads, or a sync, to itself.
	largeFile = 1 << 20
)

// commit puts out in place, at once or with a batch.
func (t *task) commit(out *safefile.File, then func(error)) {
	if t.deferred && out.NeedsSync() && out.Size() < largeFile {
		t.pending, t.then = out, then
	} else {
		safefile.Commit([]*safefile.File{out}, func(_ int, err error) { then(err) })
	}
}

// A run is neighbouring tasks for one thread. Handing out single ones would cost
// as much as their work, and two threads in one directory wait for each other.
type run struct {
	tasks []*task
	bytes int64
	done  chan struct{}
}

// A scheduler runs tasks side by side. Its calls come from one goroutine.
type scheduler struct {
	*command
	next          run
	todo, ordered chan run // nil while it is idle
	running       sync.WaitGroup
	// claimed has a key for each task since the last wait. Those with one key take turns.
	claimed map[string]bool
}

// maxClaims bounds the memory for a very large tree.
const maxClaims = 1 << 15

func (c *command) threads() int {
	if c.Threads > 0 {
		return min(c.Threads, 64)
	}
	return min(runtime.GOMAXPROCS(0), 8)
}

// alone runs work once all earlier tasks have ended.
func (s *scheduler) alone(work func(*task)) {
	s.wait()
	work(&task{command: s.command})
}

// claim waits for any earlier task with that key.
func (s *scheduler) claim(key string) {
	if s.claimed[key] || len(s.claimed) == maxClaims {
		s.wait()
	}
	if s.claimed == nil {
		s.claimed = map[string]bool{}
	}
	s.claimed[key] = true
}

// batchSize allows for two files in each waiting task, and two batches of those.
func batchSize() int { return min(safefile.MaxOpen()/8, maxBatch) }

// beside starts work, on so many bytes, beside the earlier tasks.
func (s *scheduler) beside(bytes int64, work func(*task)) {
	if s.outOfRoom.Load() {
		s.alone(work)
		return
	}
	if batchSize() < runFiles {
		s.alone(work)
		return
	}
	s.next.tasks = append(s.next.tasks, &task{command: s.command, work: work, deferred: true})
	s.next.bytes += bytes
	if len(s.next.tasks) == runFiles || s.next.bytes >= runBytes {
		s.dispatch()
	}
}

func (s *scheduler) dispatch() {
	if s.todo == nil {
		s.start()
	}
	s.next.done = make(chan struct{})
	s.ordered <- s.next
	s.todo <- s.next
	s.next = run{}
}

func (s *scheduler) start() {
	todo, ordered := make(chan run, batchSize()/runFiles), make(chan run, batchSize()/runFiles)
	s.todo, s.ordered = todo, ordered
	for range s.threads() {
		s.running.Go(func() {
			for r := range todo {
				for _, t := range r.tasks {
					t.postponed = s.outOfRoom.Load()
					if !t.postponed {
						t.work(t)
					}
				}
				close(r.done)
			}
		})
	}
	s.running.Go(func() {
		var held []*task
		for r := range ordered {
			<-r.done
			held = append(held, r.tasks...)
			isDue := len(held)+runFiles > batchSize() || !slices.ContainsFunc(held, func(t *task) bool { return t.pending != nil })
			if isDue && !s.outOfRoom.Load() { // else the runs under way are to give back their room too
				conclude(held)
				held = held[:0]
			}
		}
		conclude(held)
	})
}

// wait returns once all tasks have ended, and have told all.
func (s *scheduler) wait() {
	if len(s.next.tasks) > 0 {
		s.dispatch()
	}
	if s.todo != nil {
		close(s.todo)
		close(s.ordered)
		s.running.Wait()
	}
	s.todo, s.claimed = nil, nil
	s.outOfRoom.Store(false)
}

func conclude(tasks []*task) {
	var files []*safefile.File
	var then []func(error)
	for _, t := range tasks {
		if t.pending != nil {
			files, then = append(files, t.pending), append(then, t.then)
		}
	}
	safefile.Commit(files, func(i int, err error) { then[i](err) })
	for _, t := range tasks {
		if t.postponed {
			t.work(&task{command: t.command})
			continue
		}
		for _, tell := range t.told {
			tell()
		}
	}
}
