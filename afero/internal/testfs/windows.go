package testfs

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/spf13/afero"
)

// Reasons why a test cannot run on a Windows disk.
const (
	OpenFilesStay = "Windows does not rename or remove a file that is open"
	AppendsRace   = "under Wine, two appends at once can overwrite each other"
)

// SkipOnWindows skips the test there.
func SkipOnWindows(t *testing.T, reason string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip(reason)
	}
}

// SkipOnWindowsDisk skips the test there, unless base is in memory.
func SkipOnWindowsDisk(t *testing.T, base afero.Fs, reason string) {
	t.Helper()
	if _, inMemory := base.(*afero.MemMapFs); !inMemory {
		SkipOnWindows(t, reason)
	}
}

// NeedLinks skips the test on a Windows that makes no symbolic links.
func NeedLinks(t *testing.T) {
	t.Helper()
	link := filepath.Join(t.TempDir(), "link")
	_ = os.Symlink("target", link) // Wine reports success, and makes nothing
	if _, err := os.Readlink(link); err != nil {
		SkipOnWindows(t, "symbolic links need a privilege on Windows, and Wine has none")
	}
}
