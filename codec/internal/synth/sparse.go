package synth

import "bytes"

// WithGaps overwrites about so many per cent of the elements of values with fill, each on its own.
func WithGaps(values []byte, seed uint64, fill []byte, percent float64) []byte {
	r := source(seed)
	for at := 0; at+len(fill) <= len(values); at += len(fill) {
		if 100*r.Float64() < percent {
			copy(values[at:], fill)
		}
	}
	return values
}

// WithBorder overwrites the end of each row of values with fill. That is border elements of
// the row's length, give or take up to jitter.
func WithBorder(values []byte, seed uint64, fill []byte, length, border, jitter int) []byte {
	r := source(seed)
	for start := 0; start < len(values); start += length * len(fill) {
		count := border + r.IntN(2*jitter+1) - jitter
		from := start + (length-count)*len(fill)
		copy(values[min(from, len(values)):], bytes.Repeat(fill, count))
	}
	return values
}

// Held returns n bytes in which each element of values stands 1 to longest times.
func Held(n int, seed uint64, values []byte, size, longest int) []byte {
	r := source(seed)
	return records(n, func(dst []byte, i int) []byte {
		element := values[i%(len(values)/size)*size:][:size]
		return append(dst, bytes.Repeat(element, 1+r.IntN(longest))...)
	})
}

// Regions is a map of one byte for each place. Its rows cross the same regions in the same order, at places that vary.
func Regions(n int, seed uint64) []byte {
	const regionsInRow, widest = 100, 30
	return Held(n, seed, Noise(regionsInRow, seed), 1, widest)
}

// Maskable has one of the five sizes of element, and a border, gaps or runs, as the seed chooses.
func Maskable(n int, seed uint64) []byte {
	size := []int{1, 2, 3, 4, 8}[seed%5]
	values, fill := Walks(max(n, size), seed, size), Noise(size, seed)
	switch seed / 5 % 3 {
	case 0:
		return WithBorder(values, seed, fill, 90, 45, 20)[:n]
	case 1:
		return WithGaps(values, seed, fill, 90)[:n]
	}
	return Held(n, seed, values, size, 20)
}
