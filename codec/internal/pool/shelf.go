package pool

import (
	"sync"
	"weak"
)

// shelfSize bounds what a Shelf keeps after a busy spell, while it stays in light use.
const shelfSize = 16

// A Shelf is a sync.Pool for large values. A sync.Pool keeps one value for each processor out
// of the others' reach, so two goroutines that move among sixteen come to own sixteen values.
// The zero value is ready.
type Shelf[T any] struct {
	mu    sync.Mutex
	stack weak.Pointer[[]*T]
	// inUse holds the stack until it has been idle for two collections.
	inUse    sync.Pool
	overflow sync.Pool
}

// Get returns the value that was put last, or nil.
func (s *Shelf[T]) Get() *T {
	s.mu.Lock()
	defer s.mu.Unlock()
	stack := s.stack.Value()
	if stack == nil || len(*stack) == 0 {
		value, _ := s.overflow.Get().(*T)
		return value
	}
	last := len(*stack) - 1
	value := (*stack)[last]
	(*stack)[last], *stack = nil, (*stack)[:last]
	return value
}

// Put gives a value back.
func (s *Shelf[T]) Put(value *T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	stack := s.stack.Value()
	if stack == nil {
		stack = new(make([]*T, 0, shelfSize))
		s.stack = weak.Make(stack)
	}
	if len(*stack) < shelfSize {
		*stack = append(*stack, value)
	} else {
		s.overflow.Put(value)
	}
	s.inUse.Get() // so that the entries do not pile up
	s.inUse.Put(stack)
}
