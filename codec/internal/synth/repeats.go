package synth

import (
	"bytes"
	"fmt"
)

// Prose is text from a vocabulary, in which few words are common and many rare.
func Prose(n int, seed uint64) []byte {
	r, words := source(seed), bytes.SplitAfter(Text(min(n, 20000)+20, seed), []byte(" "))
	return records(n, func(dst []byte, _ int) []byte {
		return append(dst, words[r.IntN(1+r.IntN(1+r.IntN(len(words))))]...)
	})
}

// Log is lines of JSON.
func Log(n int, seed uint64) []byte {
	r, paths := source(seed), bytes.Fields(Text(400, seed))
	return records(n, func(dst []byte, i int) []byte {
		return fmt.Appendf(dst, `{"time":%d,"method":"GET","path":"/%s/%s","status":%d,"bytes":%d}`+"\n",
			1700000000+3*i+r.IntN(3), paths[r.IntN(len(paths))], paths[r.IntN(len(paths))], 200+204*(r.IntN(9)/8), r.IntN(9999))
	})
}

// NearCopies repeats period bytes of noise, and changes about one byte in every so many.
func NearCopies(n int, seed uint64, period, every int) []byte {
	r, unit := source(seed+1), Noise(period, seed)
	return records(n, func(dst []byte, i int) []byte {
		if r.IntN(every) == 0 {
			return append(dst, byte(r.Uint32()))
		}
		return append(dst, unit[i%period])
	})
}

// Video is grey frames of a still scene. In each, about one pixel in every so many has some noise.
func Video(n int, seed uint64, width, height, every int) []byte {
	r, scene := source(seed+1), Image(width*height, seed, width, 1, 1)
	return records(n, func(dst []byte, _ int) []byte {
		frame := bytes.Clone(scene)
		for i := r.IntN(2 * every); i < len(frame); i += 1 + r.IntN(2*every) {
			frame[i] += byte(r.IntN(5) - 2)
		}
		return append(dst, frame...)
	})
}
