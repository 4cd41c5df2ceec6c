//go:build unix

// Other systems skip this test: it needs /dev/zero.

package claim

import (
	"errors"
	"os"
	"testing"
)

// /dev/zero acts as a file does beside a truncation: a read gives zeros, and then its size is 0.
func TestZerosFromBeyondTheEndAreNoData(t *testing.T) {
	file, err := os.Open("/dev/zero")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // it was only read
	if err := (Stretch{file: file, dst: make([]byte, minSize)}).Read(); !errors.Is(err, errShrunk) {
		t.Errorf("got %v", err)
	}
}
