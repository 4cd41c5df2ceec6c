package kernel

import (
	"math"
	"testing"
)

func TestLog2(t *testing.T) {
	for x := uint32(1); x < 1<<24; x += 1 + x/1000 {
		if got := float64(Log2(x)) / (1 << LogBits); math.Abs(got-math.Log2(float64(x))) > 0.009 || x&(x-1) == 0 && got != math.Log2(float64(x)) {
			t.Fatalf("Log2(%d) = %v", x, got)
		}
	}
}

func TestTallyAndSum(t *testing.T) {
	forEach(t, func(t *testing.T, k *Set, b *arena, n int) {
		var halves [2]Counts
		var both, want Counts
		for range 16 {
			symbol, count := b.IntN(min(n, 256)), 1+b.Uint32N(1<<b.IntN(14))
			halves[b.IntN(2)][symbol] += count
			want[symbol] += count
		}
		var tally Tally
		for _, count := range want {
			switch count {
			case 0:
				tally.Zeros++
			case 1:
				tally.Ones++
			default:
				tally.Logs += count * Log2(count)
			}
			tally.Total += count
		}
		k.Sum(&both, &halves[0], &halves[1])
		if both != want || k.Tally(&both) != tally {
			t.Errorf("got %v, want %v, or other sums", k.Tally(&both), tally)
		}
	})
}
