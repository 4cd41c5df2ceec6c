package paths_test

import (
	"path"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/afero/internal/paths"
)

func TestPathsKeepTheirSeparators(t *testing.T) {
	steps := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b.c", ".", "..", "", "10:30"}), 1, 5)
	rapid.Check(t, func(t *rapid.T) {
		slashed := strings.Join(steps.Draw(t, "steps"), "/")
		native := filepath.FromSlash(slashed)
		if strings.HasPrefix(slashed, "//") {
			return // Windows takes that for the name of a server
		}
		check := func(call, got, want string) {
			if got != want {
				t.Fatalf("%s gives %q, want %q", call, got, want)
			}
		}
		check("Clean", paths.Clean(slashed), path.Clean(slashed))
		check("Dir", paths.Dir(slashed), path.Dir(slashed))
		check("Join", paths.Join(slashed, "x"), path.Join(slashed, "x"))
		check("Beside", paths.Beside(slashed, "x"), path.Join(path.Dir(slashed), "x"))
		if native != slashed && !strings.Contains(native, ":") {
			check("Clean", paths.Clean(native), filepath.Clean(native))
			check("Join", paths.Join(native, "x"), filepath.Join(native, "x"))
			check("Beside", paths.Beside(native, "x"), filepath.Join(filepath.Dir(native), "x"))
		}
	})
}
