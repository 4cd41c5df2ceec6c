package stream

import (
	"io/fs"
	"os"
	"testing"
)

func TestAStreamWithoutStatCountsAsAPipe(t *testing.T) {
	f, err := os.CreateTemp(t.TempDir(), "")
	if err != nil || !Describe(f).Mode().IsRegular() || f.Close() != nil {
		t.Fatal("an open file is not described as one:", err)
	}
	if mode := Describe(f).Mode(); mode != fs.ModeNamedPipe {
		t.Errorf("the mode is %v", mode)
	}
}
