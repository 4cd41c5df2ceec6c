package options

import (
	"slices"
	"strings"
	"testing"
)

func TestSize(t *testing.T) {
	for text, want := range map[string]int64{
		"0": 0, "12": 12, "3k": 3 << 10, "-2M": -2 << 20, "1GiB": 1 << 30, "4TB": 4 << 40, "7B": 7,
	} {
		var s Size
		if err := s.set(text); err != nil || s != (Size{want, true}) {
			t.Errorf("%q: got %v, %v", text, s, err)
		}
	}
	for _, text := range []string{"", "K", "1.5M", "1KK", "1iB", "0x10", "8388608T", "9223372036854775808"} {
		if s := new(Size); s.set(text) == nil {
			t.Errorf("%q was taken as %d", text, s.Bytes)
		}
	}
}

func TestModeAndLevel(t *testing.T) {
	for line, want := range map[string]Options{
		"hzipfilter":                      {Mode: Compress},
		"hzipfilter -9 a -3":              {Mode: Compress, Level: 3},
		"hzipfilter --best -d":            {Mode: Decompress, Level: 9},
		"hzipfilter -dc1":                 {Mode: Decompress, Level: 1},
		"hzipfilter --uncompress":         {Mode: Decompress},
		"hzipfilter -12":                  {Level: 9},
		"hzipfilter --ultra -c22f -T12":   {Level: 9},
		"hzipfilter -19 -S -12 -o -10 -3": {Level: 3},
		"hzipfilter -0 -N --name --silent --synchronous --no-progress": {Level: 1},
		"hzipfilter -d -z":          {Mode: Compress},
		"hzipfilter -z -d":          {Mode: Decompress},
		"unhzip -z":                 {Mode: Compress},
		"hzipfilter -- -d":          {Mode: Compress},
		"/bin/UNHZIP.exe -t":        {Mode: Test},
		"hzipcat a":                 {Mode: Decompress},
		"hzipfilter -s -d":          {Mode: Search},
		"hzipfilter --offset -1K -": {Mode: Decompress},
	} {
		if got, err := Parse(strings.Fields(line)); err != nil || got.Mode != want.Mode || got.Level != want.Level {
			t.Errorf("%s: got mode %d, level %d, %v", line, got.Mode, got.Level, err)
		}
	}
}

func TestConflictsAreRefused(t *testing.T) {
	for _, line := range []string{
		"-lt", "-c -o a", "-o a b c", "-ro a b", "-l -o a", "--lines", "-s a --lines --offsets", "--recover a",
		"--recover --offset 1", "-S a/b", "--suffix=", "--output=", "-T-1", "--length -1", "--flush-every -1s",
		"-s a -s b", "--output-dir-flat a -c", "--output-dir-flat a --output-dir-mirror b", "-t --output-dir-mirror a",
		"--rm=no", "-T", "--offset x",
	} {
		if _, err := Parse(append([]string{"hzipfilter"}, strings.Fields(line)...)); err == nil {
			t.Errorf("%s was accepted", line)
		}
	}
}

func TestOperandsMixWithFlags(t *testing.T) {
	got, err := Parse([]string{"hzipfilter", "a", "-f", "-", "", "-S", "--", "b", "--", "-c", "--"})
	if want := []string{"a", "-", "", "b", "-c", "--"}; err != nil || !slices.Equal(got.Operands, want) || !got.Force || got.Stdout {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNumbersInArgumentsAreNoLevels(t *testing.T) {
	got, err := Parse(strings.Fields("hzipfilter -dT12 --offset -12 -S -15 -o19 -- -13"))
	if err != nil || got.Level != 0 || got.Threads != 12 || got.Offset.Bytes != -12 || got.Suffix != "-15" || got.Output != "19" || got.Operands[0] != "-13" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestHelpFitsTheScreen(t *testing.T) {
	for line := range strings.Lines(HelpText()) {
		if len(line) > 80 {
			t.Errorf("too wide: %s", line)
		}
	}
}
