package safefile

import (
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hzip/hzip/internal/ondisk"
)

// A logHistory is a log, and all that other programs have done to it.
type logHistory struct {
	*testing.T
	path    string
	written int        // how many bytes have been appended
	open    []*os.File // by writers, which append once more at the end
	marks   []*os.File
	acted   bool
}

func (h *logHistory) openLog(flag int) *os.File {
	file, err := os.OpenFile(h.path, flag|os.O_CREATE, 0o640)
	must(h.T, err)
	return file
}

func (h *logHistory) appendAndClose(file *os.File) {
	_, err := file.WriteString("x")
	must(h.T, err, file.Close())
	h.written++
}

// disturb does what another program might, or nothing.
func (h *logHistory) disturb(random *rand.Rand) {
	switch random.IntN(16) {
	case 0:
		h.appendAndClose(h.openLog(os.O_WRONLY | os.O_APPEND))
	case 1:
		h.open = append(h.open, h.openLog(os.O_WRONLY|os.O_APPEND))
	case 2: // logrotate
		must(h.T, os.Rename(h.path, h.path+strings.Repeat(".1", 1+h.written)))
		h.appendAndClose(h.openLog(os.O_WRONLY))
	case 3: // a writer that another user runs shows only by its mark
		marked := h.openLog(os.O_RDONLY)
		ondisk.MarkAsLog(marked, true)
		h.marks = append(h.marks, marked)
	default:
		return
	}
	h.acted = true
}

// supersede writes the log anew in upper case, with others acting between the steps.
func (h *logHistory) supersede(random *rand.Rand) error {
	file := h.openLog(os.O_RDONLY)
	defer file.Close() //nolint:errcheck // Commit may have closed it
	info, err := file.Stat()
	must(h.T, err)
	source, err := Watch(file, info)
	must(h.T, err)
	h.disturb(random)
	old, err := io.ReadAll(file)
	must(h.T, err)
	h.disturb(random)
	f, err := Create(h.path, Options{Source: source, Supersede: true})
	must(h.T, err)
	defer f.Discard()
	h.disturb(random)
	_, err = f.Write([]byte(strings.ToUpper(string(old))))
	_, finishErr := f.Finish()
	must(h.T, err, finishErr)
	h.disturb(random)
	return commitOne(f)
}

func TestSupersedingLosesNothingInAnyHistory(t *testing.T) {
	for seed := range uint64(300) {
		h := &logHistory{T: t, path: filepath.Join(t.TempDir(), "log")}
		h.appendAndClose(h.openLog(os.O_WRONLY))
		err := h.supersede(rand.New(rand.NewPCG(1, seed)))
		for _, file := range h.open {
			h.appendAndClose(file)
		}
		for _, file := range h.marks {
			must(t, file.Close())
		}
		var all string
		paths, _ := filepath.Glob(filepath.Dir(h.path) + "/*")
		for _, path := range paths {
			text, err := os.ReadFile(path)
			must(t, err)
			all += string(text)
		}
		if len(all) != h.written || (err != nil) != h.acted || strings.Contains(all, "X") == h.acted {
			t.Fatalf("seed %d: the files hold %q after %d appends, and Commit gave %v", seed, all, h.written, err)
		}
	}
}
