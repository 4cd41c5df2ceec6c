package kernel

// Floats are split with their sign moved to the lowest bit. For the common kinds,
// bfloat16 and float32 alone in their record, one loop does both.

func isCommonFloat(planes [][]byte, e Element) bool {
	return len(planes) == e.Size && (e.Size == 2 || e.Size == 4) && !e.BigEndian
}

// SplitRotated is Split with each element rotated left by one bit. scratch holds
// the records.
func (k *Set) SplitRotated(planes [][]byte, at int, src []byte, n int, e Element, scratch []byte) {
	width, done := len(planes), 0
	if isCommonFloat(planes, e) {
		done = checkPlanes(planes, at, src, n)
		if done > 0 {
			k.splitFloats(planes, at, src[:done*width])
		}
	}
	if done < n {
		k.Rotate(scratch, src[done*width:n*width], e, 1)
		k.Split(planes, at+done, scratch, n-done)
	}
}

// JoinRotated undoes SplitRotated. The rest of dst is scratch.
func (k *Set) JoinRotated(dst []byte, planes [][]byte, at, n int, e Element) {
	width, done := len(planes), 0
	if isCommonFloat(planes, e) {
		done = checkPlanes(planes, at, dst, n)
		if done > 0 {
			k.joinFloats(dst[:done*width], planes, at)
		}
	}
	if done < n {
		k.Join(dst[done*width:], planes, at+done, n-done)
		k.Rotate(dst[done*width:], dst[done*width:n*width], e, 8*e.Size-1)
	}
}

func splitFloatsGo(planes [][]byte, at int, src []byte) {
	var rotated [4 * Chunk]byte
	for size := len(planes) * Chunk; len(src) > 0; at, src = at+Chunk, src[size:] {
		rotateGo(rotated[:], src[:size], Element{Size: len(planes)}, 1)
		splitGo(planes, at, rotated[:size])
	}
}

func joinFloatsGo(dst []byte, planes [][]byte, at int) {
	joinGo(dst, planes, at)
	rotateGo(dst, dst, Element{Size: len(planes)}, 8*len(planes)-1)
}
