package rescue

import "testing"

func TestUnexplainedZerosAreLimitedInAll(t *testing.T) {
	var limit zeroLimit
	for i, isWritten := range []bool{true, true, false} {
		loss := Loss{Size: maxUnexplainedLoss / 2}
		limit.apply(&loss, 0)
		if (loss.Size > 0) != isWritten || loss.More == isWritten {
			t.Errorf("loss %d became %+v", i, loss)
		}
	}
}
