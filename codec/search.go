package codec

import (
	"errors"
	"math"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/search"
)

var errEmptyPattern = errors.New("the search pattern is empty")

// Search reads the rest of the stream and counts the places where pattern
// occurs, overlapping ones included. It takes linear time and constant memory.
//
// Unless found is nil, it gets the offset of each match, counted from where the
// search began. The calls come in order, one at a time, on any goroutine; an
// error from found ends the search.
func (z *Reader) Search(pattern []byte, found func(offset int64) error) (int64, error) {
	if len(pattern) == 0 {
		return 0, errEmptyPattern
	}
	s := &offsetSearch{searcher: newSearcher(pattern, found != nil), size: len(pattern), found: found}
	err := z.run(s, math.MaxInt64)
	return s.count, err
}

// A searcher is the part that the consumers for offsets and for lines share.
type searcher struct {
	pattern  *search.Pattern
	wantEnds bool
	seam     search.Seam
	count    int64
}

func newSearcher(pattern []byte, wantEnds bool) searcher {
	return searcher{pattern: search.Compile(kernel.Best(), pattern), wantEnds: wantEnds}
}

func (s *searcher) room() []byte { return nil }

func (s *searcher) examine(j *decodeJob) { s.pattern.Scan(&j.hits, j.plain, s.wantEnds) }

// ends returns where matches end in the next job: first those that began in an
// earlier one, then the rest.
func (s *searcher) ends(j *decodeJob) [2][]int32 {
	return [2][]int32{s.seam.Cross(s.pattern, j.plain, &j.hits), j.hits.Ends}
}

type offsetSearch struct {
	searcher
	size   int
	offset int64
	found  func(offset int64) error
}

func (s *offsetSearch) consume(j *decodeJob) error {
	start, groups := s.offset, s.ends(j)
	s.offset += int64(len(j.plain))
	if s.found == nil {
		s.count += int64(len(groups[0]) + j.hits.Count)
		return nil
	}
	for _, ends := range groups {
		for _, end := range ends {
			s.count++
			if err := s.found(start + int64(end) - int64(s.size)); err != nil {
				return err
			}
		}
	}
	return nil
}
