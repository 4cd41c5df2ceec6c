package pipeline

import "runtime"

// An abort is how a worker's goroutine left a step without returning from it.
type abort struct {
	panicked bool // if false, it called runtime.Goexit
	value    any
}

// help is a helper's goroutine. It keeps a panic or Goexit for Run to repeat.
func (l *Line) help() {
	var how abort
	returned := false
	defer func() {
		if !returned {
			l.abort(how)
		}
		l.helping.Add(-1)
		l.helpers.Done()
	}()
	func() {
		defer func() { how.value = recover() }()
		l.work(true)
		returned = true
	}()
	how.panicked = true // Goexit does not come back here
}

// abort stops the line, and frees the workers that wait for a job which will
// never be drained. The first abort is the one that counts.
func (l *Line) abort(how abort) {
	l.aborted.CompareAndSwap(nil, &how)
	l.failed.Store(true)
	l.wakeSleepers()
}

func (a *abort) repeat() {
	if a.panicked {
		panic(a.value)
	}
	runtime.Goexit()
}
