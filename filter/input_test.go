package filter

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnInputThatIsSwappedAfterItsCheckIsRefused(t *testing.T) {
	path, other := filepath.Join(t.TempDir(), "input"), filepath.Join(t.TempDir(), "other")
	if err := errors.Join(os.WriteFile(path, []byte("ours"), 0o644), os.WriteFile(other, []byte("else"), 0o644)); err != nil {
		t.Fatal(err)
	}
	checked, err := os.Stat(other) // as if path had led there
	if err != nil {
		t.Fatal(err)
	}
	ignore := func(*task, *input) error { return nil }
	err = new(command).newTask(job{}).withFile(path, checked, ignore)
	if err == nil || !strings.Contains(err.Error(), "was replaced") {
		t.Errorf("got %v", err)
	}
}
