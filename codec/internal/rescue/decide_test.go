package rescue

import "testing"

func TestTheSurestWayIsTaken(t *testing.T) {
	for name, c := range map[string]struct {
		evidence
		want way
	}{
		"an index needs no walk":               {evidence{isListed: true, isOverBudget: true}, toListedBlock},
		"made-up input has used up the budget": {evidence{isOverBudget: true}, toAnyItemBlind},
		"a frame's header":                     {evidence{isFrameHeader: true}, overFrameHeader},
		"a payload or a position":              {evidence{headerLeadsOn: true}, overBlock},
		"a cut archive of .hzip files":         {evidence{isCutInside: true, anchorContinuesChain: true}, toEndOfInput},
		"the header of a raw block":            {evidence{anchorContinuesChain: true, isOneBlock: true}, toAnchor},
		"several blocks":                       {evidence{anchorContinuesChain: true}, toBlockOfChain},
		"a tear in a log":                      {evidence{}, toAnyItem},
	} {
		if got := decide(c.evidence); got != c.want {
			t.Errorf("%s: got way %d, want %d", name, got, c.want)
		}
	}
}
