package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func checksum() {
	divide()
}

func divide() {
	implement("divideVec")
	ring, n, i := base("ring"), length("ring"), zeroed()
	others := []reg.Register{base("src"), base("a"), base("b"), base("c")}
	loop("unit", i, n, 32, func() {
		x := loadY(indexed(ring, i))
		for _, other := range others {
			VPXOR(indexed(other, i), x, x)
		}
		VMOVDQU(x, indexed(ring, i))
	})
	finish()
}
