// Package signals puts things in order before a signal ends the process.
package signals

import (
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// hookTimeout is how long the exit hooks may take, as their output may be stalled.
const hookTimeout = 10 * time.Second

var (
	mu        sync.Mutex
	exitHooks = map[*func()]bool{}

	// catchesPipe says that a write to a broken pipe no longer ends the process at once.
	catchesPipe atomic.Bool
	ending      atomic.Bool
)

// BeforeExit has do run if a signal comes before cancel is called. Once one has
// come, neither call returns.
//
// Signals are caught only from the first call on, so that a plain filter keeps the
// default actions and starts faster.
func BeforeExit(do func()) (cancel func()) {
	listen()
	mu.Lock()
	defer mu.Unlock()
	exitHooks[&do] = true
	return func() {
		mu.Lock()
		defer mu.Unlock()
		delete(exitHooks, &do)
	}
}

var listen = sync.OnceFunc(func() {
	caught := make(chan os.Signal, 1)
	for _, s := range fatal() {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
			catchesPipe.CompareAndSwap(false, s == syscall.SIGPIPE)
		}
	}
	go func() {
		s := (<-caught).(syscall.Signal)
		ending.Store(true)
		time.AfterFunc(hookTimeout, func() { die(s) })
		mu.Lock() // for good
		var all sync.WaitGroup
		for do := range exitHooks {
			all.Go(*do)
		}
		all.Wait()
		die(s)
	}()
})

// BrokenPipe is told of a write that failed with EPIPE. Its SIGPIPE is on the way.
func BrokenPipe() {
	if catchesPipe.Load() {
		ending.Store(true)
	}
}

// Ending reports that a signal is about to end the process, so errors need no telling.
func Ending() bool { return ending.Load() }

// Await does not return if a signal is about to end the process.
func Await() {
	if Ending() {
		time.Sleep(hookTimeout)
		die(syscall.SIGPIPE) // any other has come already
	}
}

// die ends the process by the signal itself, so that a shell loop around us stops
// too. Go has actions of its own for the others, so they get a shell's status.
func die(s syscall.Signal) {
	if s == syscall.SIGPIPE {
		signal.Reset(s)
		dieOfBrokenPipe()
	}
	if s == syscall.SIGINT || s == syscall.SIGTERM || s == syscall.SIGHUP {
		signal.Reset(s)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
	}
	os.Exit(128 + int(s))
}
