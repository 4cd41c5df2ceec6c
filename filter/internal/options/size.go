package options

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A Size is a flag for a number of bytes, with an optional suffix K, M, G or T
// for powers of 1024.
type Size struct {
	Bytes int64
	Given bool
}

func (s *Size) set(text string) error {
	digits := strings.TrimRight(strings.ToUpper(text), "KMGTIB")
	unit, shift := strings.ToUpper(text)[len(digits):], -1
	for power, prefix := range []string{"", "K", "M", "G", "T"} {
		if unit == prefix || unit == prefix+"B" || power > 0 && unit == prefix+"IB" {
			shift = 10 * power
		}
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if shift < 0 || errors.Is(err, strconv.ErrSyntax) {
		return errors.New("expected a whole number, optionally with K, M, G or T")
	}
	if limit := int64(math.MaxInt64) >> shift; err != nil || n > limit || n < -limit {
		return errors.New("the size is too large")
	}
	*s = Size{n << shift, true}
	return nil
}
