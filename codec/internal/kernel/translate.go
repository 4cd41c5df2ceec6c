package kernel

// Translate sets dst[i] = table[src[i]]. No byte of src may exceed top, which
// lets narrow vectors skip the rest of the table.
func (k *Set) Translate(dst, src []byte, table *[256]byte, top byte) {
	require(len(dst) >= len(src))
	n := whole(len(src))
	if n > 0 {
		k.translate(dst, src[:n], table, top)
	}
	translateGo(dst[n:], src[n:], table, top)
}

func translateGo(dst, src []byte, table *[256]byte, _ byte) {
	i := 0
	for ; i+8 <= len(src); i += 8 {
		from, to := src[i:i+8:i+8], dst[i:i+8:i+8]
		to[0], to[1], to[2], to[3] = table[from[0]], table[from[1]], table[from[2]], table[from[3]]
		to[4], to[5], to[6], to[7] = table[from[4]], table[from[5]], table[from[6]], table[from[7]]
	}
	for ; i < len(src); i++ {
		dst[i] = table[src[i]]
	}
}
