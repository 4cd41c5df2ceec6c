package kernel

import "testing"

func TestSplitAndJoin(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		for _, width := range []int{2, 3, 4, 8, 1 + n%8, 1 + b.IntN(64)} {
			b.used = 0
			at, spare := b.IntN(3), b.IntN(6)
			n := min(n, 1000)
			src, dst, planes := b.random(n*width+spare), b.random(n*width+spare), make([][]byte, width)
			for j := range planes {
				planes[j] = b.random(at + n)
			}
			k.Split(planes, at, src, n)
			for i := range n * width {
				equal(t, "plane byte", int(planes[i%width][at+i/width]), int(src[i]))
			}
			k.Join(dst, planes, at, n)
			same(t, "joined", dst[:n*width], src[:n*width])
		}
	})
}

func TestSplitAndJoinRotated(t *testing.T) {
	forEachElement(t, func(t *testing.T, k *Set, b *arena, e Element, n int) {
		if e.Size == 3 {
			return
		}
		planes, at := make([][]byte, e.Size*(1+b.IntN(4)/3)), b.IntN(3)
		for j := range planes {
			planes[j] = b.random(at + n)
		}
		src, dst, rotated := b.random(n*len(planes)), b.random(n*len(planes)), make([]byte, n*len(planes))
		portable.Rotate(rotated, src, e, 1)
		k.SplitRotated(planes, at, src, n, e, dst)
		for i := range src {
			equal(t, "plane byte", int(planes[i%len(planes)][at+i/len(planes)]), int(rotated[i]))
		}
		k.JoinRotated(dst, planes, at, n, e)
		same(t, "joined", dst, src)
	})
}
