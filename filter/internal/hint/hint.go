// Package hint finds out, from a few samples of a run's input, whether level 7 would save much over the default.
package hint

import (
	"bytes"
	"io"
	"sync"

	"github.com/hzip/hzip/codec"
)

// At most maxSamples are kept, at even distances. They start firstDistance apart, so that compressing
// them twice adds little to a short run too. Less than smallestInput is not worth a hint.
const (
	sampleSize    = 128 << 10
	maxSamples    = 8
	firstDistance = 1 << 20
	smallestInput = 64 << 10
)

// A Sampler sees all inputs of a run as one sequence. It is safe for concurrent use, and its zero value is ready.
type Sampler struct {
	mu        sync.Mutex
	seen      int64
	samples   [][]byte
	halvings  int  // how often every second sample was dropped
	isFilling bool // the last sample goes on in the next bytes
}

// AddFile samples one whole input.
func (s *Sampler) AddFile(file *io.SectionReader) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.isFilling = false // no repeat is found across two files
	s.add(file, file.Size())
	s.isFilling = false
}

// Write samples the next bytes of a stream.
func (s *Sampler) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.add(bytes.NewReader(p), int64(len(p)))
	return len(p), nil
}

func (s *Sampler) add(data io.ReaderAt, size int64) {
	start := s.seen
	s.seen += size
	if s.isFilling {
		s.fill(data, 0, size)
	}
	for s.seen > maxSamples*s.distance() {
		s.halve()
	}
	for next := int64(len(s.samples)) * s.distance(); next < s.seen; next += s.distance() {
		s.samples = append(s.samples, make([]byte, 0, sampleSize))
		s.fill(data, next-start, size)
	}
}

func (s *Sampler) distance() int64 { return firstDistance << s.halvings }

func (s *Sampler) halve() {
	var kept [][]byte
	for i := 0; i < len(s.samples); i += 2 {
		kept = append(kept, s.samples[i])
	}
	s.samples = kept
	s.halvings++
	s.isFilling = false
}

// fill adds the bytes of data from offset on to the last sample.
func (s *Sampler) fill(data io.ReaderAt, offset, size int64) {
	sample := &s.samples[len(s.samples)-1]
	room := (*sample)[len(*sample):sampleSize]
	n, _ := data.ReadAt(room[:min(int64(len(room)), size-offset)], offset) // a short sample will do
	*sample = (*sample)[:len(*sample)+n]
	s.isFilling = n < len(room)
}

// Saving returns the share of the output that level 7 would save. It is 0 for a tiny input.
func (s *Sampler) Saving() float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.seen < smallestInput {
		return 0
	}
	return 1 - s.storedShare(codec.LevelRepeats)/s.storedShare(codec.LevelDefault)
}

// storedShare gives each sample the same weight, since each stands for as many bytes.
func (s *Sampler) storedShare(level int) (sum float64) {
	var stored []byte
	for _, sample := range s.samples {
		stored = codec.Encode(stored[:0], sample, codec.WithLevel(level))
		sum += float64(len(stored)) / float64(max(len(sample), 1))
	}
	return sum
}
