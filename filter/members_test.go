package filter_test

import (
	"archive/tar"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
)

// BenchmarkListSmallMembers gives the time of --list-members as a share of GNU tar's, on 100,000 files of up to 4 KiB.
func BenchmarkListSmallMembers(b *testing.B) {
	const count, largest = 100_000, 4096
	text, err := os.ReadFile("../docs/format.md")
	must(b, err)
	path := filepath.Join(b.TempDir(), "small.tar.hzip")
	file, err := os.Create(path)
	must(b, err)
	z := codec.NewWriter(file)
	archive := tar.NewWriter(z)
	for i := range count {
		contents := text[i%(len(text)-largest):][:i*7919%largest]
		must(b, archive.WriteHeader(&tar.Header{Name: fmt.Sprintf("src/%d/%d.md", i/100, i), Size: int64(len(contents)), Format: tar.FormatGNU}))
		_, err := archive.Write(contents)
		must(b, err)
	}
	must(b, archive.Close(), z.Close(), file.Close())

	timed := func(program string, args ...string) time.Duration {
		start := time.Now()
		_, err := exec.CommandContext(b.Context(), program, args...).Output()
		must(b, err)
		return time.Since(start)
	}
	var ours, tars time.Duration
	for b.Loop() {
		ours += timed("hzipfilter", "--list-members", path)
		tars += timed("tar", "-I", "hzipfilter", "-tf", path)
	}
	b.ReportMetric(ours.Seconds()/tars.Seconds(), "of-tar")
}
