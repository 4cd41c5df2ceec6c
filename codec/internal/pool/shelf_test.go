package pool

import (
	"runtime"
	"sync"
	"testing"
)

func TestEveryGoroutineGetsTheValueThatWasPutLast(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	var shelf Shelf[int]
	want := new(int)
	shelf.Put(want)
	var turn sync.Mutex
	var all sync.WaitGroup
	for range 200 {
		all.Go(func() {
			turn.Lock()
			defer turn.Unlock()
			if got := shelf.Get(); got != want {
				t.Errorf("got %p, want %p", got, want)
			}
			shelf.Put(want)
		})
	}
	all.Wait()
}

func TestAnIdleShelfIsEmptied(t *testing.T) {
	var shelf Shelf[int]
	for range 2 * shelfSize {
		shelf.Put(new(int))
	}
	if kept := shelf.stack.Value(); kept != nil && len(*kept) > shelfSize {
		t.Errorf("%d values stay while it is in use", len(*kept))
	}
	for range 3 {
		runtime.GC()
	}
	if shelf.Get() != nil {
		t.Error("a value is still held")
	}
}
