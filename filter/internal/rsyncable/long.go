package rsyncable

const (
	longWindow = 4 << 10
	// longHit is the largest value of the long hash that is a hit: one in 64 Ki is.
	longHit = 1<<(64-16) - 1
	// base is odd, so no byte in the window is shifted out, and takes one instruction.
	base = 5
)

// A longHash is a polynomial over the last longWindow bytes.
type longHash struct {
	value  uint64
	window [longWindow]byte
	at     uint
}

// entering gives each byte but 0 a well-mixed number. leaving is what that has become when
// the byte leaves the window.
var entering, leaving = func() (in, out [256]uint64) {
	power := uint64(1)
	for range longWindow {
		power *= base
	}
	for b := 1; b < 256; b++ {
		in[b] = uint64(gear[0][b])<<32 | uint64(gear[0][b-1])
		out[b] = in[b] * power
	}
	return in, out
}()

// scan goes up to the next byte at which the hash is at most limit.
func (h *longHash) scan(p []byte, limit uint64) (n int, hit bool) {
	value, at := h.value, h.at
	for n < len(p) && !hit {
		slot := &h.window[at%longWindow]
		value = value*base + (entering[p[n]] - leaving[*slot])
		*slot = p[n]
		at++
		n++
		hit = value <= limit
	}
	h.value, h.at = value, at
	return n, hit
}

// maxPeriod is the longest pattern in whose repeats forcedCut finds the same place.
const maxPeriod = 64 << 10

// forcedCut returns where to end a piece that has reached its limit: at the last of the
// lowest hashes near its end. Data that repeats one pattern has no boundary, and is then
// cut at the same place in the pattern, so that its frames are all alike.
func forcedCut(piece []byte) (cut int) {
	var h longHash
	lowest := ^uint64(0)
	at := len(piece) - maxPeriod
	for _, b := range piece[at-longWindow : at] {
		h.scan([]byte{b}, 0)
	}
	for at < len(piece) {
		n, hit := h.scan(piece[at:], lowest)
		at += n
		if hit {
			cut, lowest = at, h.value
		}
	}
	return cut
}
