package safefile

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// unfinished is the private file, if there is one. There is one at a time.
var unfinished privateName

type privateName struct {
	sync.Mutex
	name string
}

func (p *privateName) remove() {
	if p.name != "" {
		_ = os.Remove(p.name) // nothing more can be done about a failure
		p.name = ""
	}
}

// cleanUpOnSignals is called only once a file is made, so that a plain filter
// keeps the default actions and starts faster.
var cleanUpOnSignals = sync.OnceFunc(func() {
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		unfinished.Lock() // for good: no file is placed from here on
		unfinished.remove()
		// Die of the signal itself, so that a shell loop around us stops too.
		signal.Reset(s)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(1)
	}()
})
