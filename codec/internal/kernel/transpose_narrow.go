package kernel

// The Go loops that split and join records of two to four bytes.

func splitNarrow(planes [][]byte, at int, src []byte) {
	switch len(planes) {
	case 2:
		for a, b := planes[0], planes[1]; len(src) >= 16; src, at = src[16:], at+8 {
			x, y := unzip(load(src, 0), load(src, 8))
			store(a, at, x)
			store(b, at, y)
		}
	case 3:
		a := planes[0][at:][:len(src)/3]
		b, c := planes[1][at:][:len(a)], planes[2][at:][:len(a)]
		for i := range a {
			r := src[3*i : 3*i+3 : 3*i+3]
			a[i], b[i], c[i] = r[0], r[1], r[2]
		}
	case 4:
		a := planes[0][at:][:len(src)/4]
		b, c, d := planes[1][at:][:len(a)], planes[2][at:][:len(a)], planes[3][at:][:len(a)]
		for i := range a {
			r := src[4*i : 4*i+4 : 4*i+4]
			a[i], b[i], c[i], d[i] = r[0], r[1], r[2], r[3]
		}
	}
}

func joinNarrow(dst []byte, planes [][]byte, at int) {
	switch len(planes) {
	case 2:
		for a, b := planes[0], planes[1]; len(dst) >= 16; dst, at = dst[16:], at+8 {
			x, y := zip(load(a, at), load(b, at))
			store(dst, 0, x)
			store(dst, 8, y)
		}
	case 3:
		a := planes[0][at:][:len(dst)/3]
		b, c := planes[1][at:][:len(a)], planes[2][at:][:len(a)]
		for i := range a {
			r := dst[3*i : 3*i+3 : 3*i+3]
			r[0], r[1], r[2] = a[i], b[i], c[i]
		}
	case 4:
		a := planes[0][at:][:len(dst)/4]
		b, c, d := planes[1][at:][:len(a)], planes[2][at:][:len(a)], planes[3][at:][:len(a)]
		for i := range a {
			r := dst[4*i : 4*i+4 : 4*i+4]
			r[0], r[1], r[2], r[3] = a[i], b[i], c[i], d[i]
		}
	}
}

// zip returns the bytes of x and y in turns.
func zip(x, y uint64) (_, _ uint64) {
	x, y = exchange(x, y, 8, evenBytes)
	x, y = exchange(x, y, 16, evenPairs)
	return exchange(x, y, 32, evenFours)
}

// unzip undoes zip.
func unzip(x, y uint64) (_, _ uint64) {
	x, y = exchange(x, y, 32, evenFours)
	x, y = exchange(x, y, 16, evenPairs)
	return exchange(x, y, 8, evenBytes)
}
