package hzipfs_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
)

const logFlags = os.O_WRONLY | os.O_CREATE | os.O_APPEND

// logLine has 59 bytes.
func logLine(i int) []byte {
	return fmt.Appendf(nil, "2026/01/02 15:04:%02d request %08d served in %04d ms: ok\n", i%60, i*7919, i*31%10000)[:59]
}

func TestEachAppendReachesTheBaseAndTheLogStaysSmall(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		for _, reopen := range []bool{false, true} {
			z, used := metered(base)
			name, text := fmt.Sprint("log-", reopen), []byte(nil)
			f := open(t, z, name, logFlags)
			wantStored(t, base, name+".hzip", nil)
			for i := range 5000 {
				if reopen {
					must(t, f.Close())
					f = open(t, z, name, logFlags)
				}
				must(t, errorOf(f.Write(logLine(i))))
				text = append(text, logLine(i)...)
				if info, err := base.Stat(name + ".hzip"); err != nil || i > 50 && info.Size() > int64(len(text)) {
					t.Fatalf("%d bytes of text take %d: %v", len(text), info.Size(), err)
				}
				if i%499 == 0 {
					wantStored(t, base, name+".hzip", text)
				}
			}
			used.atMost(t, "the log", 60*len(text), 25*len(text))
			must(t, f.Close())
			wantStored(t, base, name+".hzip", text)
		}
	})
}

func TestTwoProcessesShareALogOnADisk(t *testing.T) {
	base := onDisk(t)
	write(t, hzipfs.New(base), "log", nil)
	var want []string
	for i := range 3 * 500 {
		want = append(want, fmt.Sprintln(i, strings.Repeat("x", 40)))
	}
	files := make([]afero.File, 3)
	for i := range files {
		files[i] = open(t, hzipfs.New(base), "log", logFlags)
	}
	inParallel(t, 3, func(i int) error {
		for _, line := range want[i*500:][:500] {
			if _, err := files[i].WriteString(line); err != nil {
				return err
			}
		}
		return files[i].Close()
	})
	got, err := afero.ReadFile(hzipfs.New(base), "log")
	if slices.Sort(want); err != nil || !slices.Equal(slices.Sorted(strings.Lines(string(got))), want) {
		t.Errorf("lines were lost or mixed: %v", err)
	}
}

func TestRotationLosesNothing(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		old, many := open(t, z, "log", logFlags), bytes.Repeat(logLine(1), 100)
		must(t, errorOf(old.WriteString("before\n")), base.Rename("log.hzip", "log.1.hzip"))
		fresh := open(t, z, "log", logFlags)
		for line := range slices.Chunk(many, 59) {
			must(t, errorOf(old.Write(line)), errorOf(fresh.Write(line[:9])))
		}
		must(t, old.Close())
		wantFile(t, z, "log.1", append([]byte("before\n"), many...))
		wantFile(t, z, "log", bytes.Repeat(many[:9], 100))

		// logrotate's copytruncate
		must(t, open(t, base, "log.hzip", os.O_WRONLY|os.O_TRUNC).Close(), errorOf(fresh.WriteString("after")), fresh.Close())
		wantStored(t, base, "log.hzip", []byte("after"))
	})
}
