package kernel

// Split deals out records of len(planes) bytes: byte j of record i goes to
// planes[j][at+i]. src is whole records.
func (k *Set) Split(planes [][]byte, at int, src []byte) {
	n := checkPlanes(planes, at, src)
	if n > 0 {
		k.split(planes, at, src[:n*len(planes)])
	}
	splitGo(planes, at+n, src[n*len(planes):])
}

// Join undoes Split.
func (k *Set) Join(dst []byte, planes [][]byte, at int) {
	n := checkPlanes(planes, at, dst)
	if n > 0 {
		k.join(dst[:n*len(planes)], planes, at)
	}
	joinGo(dst[n*len(planes):], planes, at+n)
}

// checkPlanes returns the number of records in whole chunks.
func checkPlanes(planes [][]byte, at int, records []byte) int {
	n := len(records) / len(planes)
	require(at >= 0 && n*len(planes) == len(records))
	for _, plane := range planes {
		require(len(plane)-at >= n)
	}
	return whole(n)
}

func splitGo(planes [][]byte, at int, src []byte) {
	width := len(planes)
	n := len(src) / width
	for j, plane := range planes {
		plane = plane[at : at+n]
		for i := range plane {
			plane[i] = src[j]
			j += width
		}
	}
}

func joinGo(dst []byte, planes [][]byte, at int) {
	width := len(planes)
	n := len(dst) / width
	for j, plane := range planes {
		for _, b := range plane[at : at+n] {
			dst[j] = b
			j += width
		}
	}
}
