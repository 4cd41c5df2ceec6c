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
	dst = dst[:len(src)]
	for i, b := range src {
		dst[i] = table[b]
	}
}
