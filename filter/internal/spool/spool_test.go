package spool

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

func TestBytesComeBackFromMemoryAndFromTheFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	data := make([]byte, 2*inMemory+5000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it cannot fail
	var b Buffer
	for _, want := range [][]byte{data[:99], data, data[7 : inMemory+7]} {
		b.Reset()
		for piece := range slices.Chunk(want, 1<<20) {
			if _, err := b.Write(piece); err != nil || len(b.held) >= inMemory {
				t.Fatalf("%d bytes are in memory: %v", len(b.held), err)
			}
		}
		if got, err := io.ReadAll(b.Contents()); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%d bytes of %d came back: %v", len(got), len(want), err)
		}
	}
	file := b.file
	b.Close()
	if _, err := file.Stat(); err == nil {
		t.Error("the file is still open")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}
