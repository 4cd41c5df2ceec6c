package codec

import (
	"testing"
	"testing/synctest"
)

func TestASmallInputDoesNotWaitForLargeOnes(t *testing.T) {
	synctest.Test(t, func(*testing.T) { // it fails if the call blocks
		defer func(shared chan struct{}) { slowJobs = shared }(slowJobs)
		slowJobs = make(chan struct{}) // every place is taken
		for _, size := range []int{100, minSlowJob - 1} {
			Encode(nil, make([]byte, size), WithLevel(LevelRepeats))
		}
	})
}
