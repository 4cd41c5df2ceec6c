package kernel

// Split deals out n records of len(planes) bytes: byte j of record i goes to
// planes[j][at+i]. src may be longer, which saves time.
func (k *Set) Split(planes [][]byte, at int, src []byte, n int) {
	width, done := len(planes), checkPlanes(planes, at, src, n)
	if done > 0 {
		k.split(planes, at, src[:done*width])
	}
	if done < n {
		splitGo(planes, at+done, src[done*width:n*width])
	}
}

// Join undoes Split. The rest of dst is scratch.
func (k *Set) Join(dst []byte, planes [][]byte, at, n int) {
	width, done := len(planes), checkPlanes(planes, at, dst, n)
	if done > 0 {
		k.join(dst[:done*width], planes, at)
	}
	if done < n {
		joinGo(dst[done*width:n*width], planes, at+done)
	}
}

// checkPlanes returns the number of records that a loop may take. For narrow ones
// of an odd size, that touches four bytes more.
func checkPlanes(planes [][]byte, at int, records []byte, n int) int {
	width := len(planes)
	require(at >= 0 && n >= 0 && width > 0 && n*width <= len(records))
	for _, plane := range planes {
		require(len(plane)-at >= n)
	}
	if width < 8 && width&(width-1) != 0 && len(records) < whole(n)*width+4 {
		return max(whole(n)-Chunk, 0)
	}
	return whole(n)
}

func splitGo(planes [][]byte, at int, src []byte) {
	width := len(planes)
	n, done := len(src)/width, tiled(width, len(src))
	if width < 8 {
		splitNarrow(planes, at, src[:done*width])
	}
	for j := 0; j < width && width >= 8; j += 8 {
		column := min(j, width-8) // the last tile may overlap the one before
		p := (*[8][]byte)(planes[column:])
		for i := 0; i < done; i += 8 {
			r := src[i*width+column:]
			a, b, c, d, e, f, g, h := transpose(load(r, 0), load(r, width), load(r, 2*width), load(r, 3*width),
				load(r, 4*width), load(r, 5*width), load(r, 6*width), load(r, 7*width))
			store(p[0], at+i, a)
			store(p[1], at+i, b)
			store(p[2], at+i, c)
			store(p[3], at+i, d)
			store(p[4], at+i, e)
			store(p[5], at+i, f)
			store(p[6], at+i, g)
			store(p[7], at+i, h)
		}
	}
	for j, plane := range planes {
		plane, j = plane[at+done:at+n], j+done*width
		for i := range plane {
			plane[i] = src[j]
			j += width
		}
	}
}

func joinGo(dst []byte, planes [][]byte, at int) {
	width := len(planes)
	n, done := len(dst)/width, tiled(width, len(dst))
	if width < 8 {
		joinNarrow(dst[:done*width], planes, at)
	}
	for j := 0; j < width && width >= 8; j += 8 {
		column := min(j, width-8)
		p := (*[8][]byte)(planes[column:])
		for i := 0; i < done; i += 8 {
			a, b, c, d, e, f, g, h := transpose(load(p[0], at+i), load(p[1], at+i), load(p[2], at+i), load(p[3], at+i),
				load(p[4], at+i), load(p[5], at+i), load(p[6], at+i), load(p[7], at+i))
			r := dst[i*width+column:]
			store(r, 0, a)
			store(r, width, b)
			store(r, 2*width, c)
			store(r, 3*width, d)
			store(r, 4*width, e)
			store(r, 5*width, f)
			store(r, 6*width, g)
			store(r, 7*width, h)
		}
	}
	for j, plane := range planes {
		j += done * width
		for _, b := range plane[at+done : at+n] {
			dst[j] = b
			j += width
		}
	}
}

// tiled returns how many records the loops for their width take: those of 2 to 4
// bytes, and those for tiles of 8 by 8.
func tiled(width, size int) int {
	if width == 1 || width > 4 && width < 8 {
		return 0
	}
	return size / width &^ 7
}

// These mark every second group of one, two and four bytes.
const evenBytes, evenPairs, evenFours = 0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF

// transpose flips a tile of eight words about its diagonal, by exchanging
// squares of one, two and four bytes a side.
func transpose(a, b, c, d, e, f, g, h uint64) (_, _, _, _, _, _, _, _ uint64) {
	a, b = exchange(a, b, 8, evenBytes)
	c, d = exchange(c, d, 8, evenBytes)
	e, f = exchange(e, f, 8, evenBytes)
	g, h = exchange(g, h, 8, evenBytes)
	a, c = exchange(a, c, 16, evenPairs)
	b, d = exchange(b, d, 16, evenPairs)
	e, g = exchange(e, g, 16, evenPairs)
	f, h = exchange(f, h, 16, evenPairs)
	a, e = exchange(a, e, 32, evenFours)
	b, f = exchange(b, f, 32, evenFours)
	c, g = exchange(c, g, 32, evenFours)
	d, h = exchange(d, h, 32, evenFours)
	return a, b, c, d, e, f, g, h
}

func exchange(x, y uint64, shift uint, mask uint64) (_, _ uint64) {
	differ := (x>>shift ^ y) & mask
	return x ^ differ<<shift, y ^ differ
}
