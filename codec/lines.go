package codec

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// maxLine is the length of the longest matching line that can be returned.
const maxLine = 16 << 20

var (
	errNewline  = errors.New("a pattern for lines cannot contain a newline")
	errLongLine = fmt.Errorf("%w: a matching line is longer than %d bytes", ErrTooLarge, maxLine)
)

// SearchLines is like Search, but counts the lines in which pattern occurs and
// gives each to found, without its newline and valid only during the call.
//
// Lines may have any length, but a matching one of more than 16 MiB ends the
// search with ErrTooLarge.
func (z *Reader) SearchLines(pattern []byte, found func(line []byte) error) (int64, error) {
	if len(pattern) == 0 {
		return 0, errEmptyPattern
	}
	if bytes.IndexByte(pattern, '\n') >= 0 {
		return 0, errNewline
	}
	s := &lineSearch{searcher: newSearcher(pattern, true), found: found}
	err := z.run(s, math.MaxInt64)
	if err == nil {
		err = s.endLine(nil)
	}
	return s.count, err
}

type lineSearch struct {
	searcher
	found func(line []byte) error

	// The state of the line that the last job left unfinished.
	start            []byte
	matches, tooLong bool
}

func (s *lineSearch) consume(j *decodeJob) error {
	done := 0 // the bytes before are in finished lines
	// finish ends the line that goes on at from, if this job holds its end.
	finish := func(from int) (err error) {
		if n := bytes.IndexByte(j.plain[from:], '\n'); n >= 0 {
			err, done = s.endLine(j.plain[done:from+n]), from+n+1
		}
		return err
	}
	// skip drops the lines without a match that end before limit.
	skip := func(limit int) {
		if n := bytes.LastIndexByte(j.plain[done:limit], '\n'); n >= 0 {
			s.start = s.start[:0]
			s.tooLong = false
			done = done + n + 1
		}
	}

	if s.matches {
		if err := finish(0); err != nil {
			return err
		}
	}
	for _, ends := range s.ends(j) {
		for _, end := range ends {
			if s.matches || int(end) <= done {
				continue
			}
			skip(int(end))
			s.matches = true
			if err := finish(int(end)); err != nil {
				return err
			}
		}
	}
	skip(len(j.plain))
	s.extend(j.plain[done:])
	return nil
}

func (s *lineSearch) extend(p []byte) {
	s.tooLong = s.tooLong || len(s.start)+len(p) > maxLine
	if !s.tooLong {
		s.start = append(s.start, p...)
	}
}

// endLine reports the current line, which ends with rest, if it matches.
func (s *lineSearch) endLine(rest []byte) error {
	if !s.matches {
		return nil
	}
	if len(s.start) > 0 {
		s.extend(rest)
		rest = s.start
	}
	if s.tooLong {
		return errLongLine
	}
	s.start, s.matches = s.start[:0], false
	s.count++
	if s.found == nil {
		return nil
	}
	return s.found(rest)
}
