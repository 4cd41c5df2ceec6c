//go:build linux

// These tests compare with GNU tar and bsdtar, on trees that only Linux is sure to allow.

package members

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func run(t *testing.T, dir string, stdin []byte, command ...string) []byte {
	t.Helper()
	program := exec.CommandContext(t.Context(), command[0], command[1:]...)
	program.Dir = dir
	program.Stdin = bytes.NewReader(stdin)
	program.Env = append(os.Environ(), "LC_ALL=C.UTF-8")
	var complaint strings.Builder
	program.Stderr = &complaint
	out, err := program.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s%.1000s", command, err, &complaint, out)
	}
	return out
}

// plantTree fills dir with all kinds of files. Long names are left out for the formats that cannot hold them.
func plantTree(t *testing.T, dir string, random *rand.Rand, longNames bool) {
	names := []string{"a", "with space", "new\nline", `back\slash`, "é", "\xfe\xff"}
	if longNames {
		names = append(names, strings.Repeat("long", 40))
	}
	folders := []string{dir}
	must(t, os.MkdirAll(dir, 0o755))
	for i := range 25 {
		path := filepath.Join(folders[random.IntN(len(folders))], fmt.Sprint(names[random.IntN(len(names))], i))
		switch random.IntN(6) {
		case 0:
			must(t, os.Mkdir(path, 0o750))
			folders = append(folders, path)
		case 1:
			must(t, os.Symlink(names[random.IntN(len(names))], path))
		case 2:
			must(t, os.WriteFile(path, contents(10), 0o600))
			must(t, os.Link(path, path+"link"))
		case 3: // GNU's header has room for four pieces, and each further sector for 21
			file, err := os.Create(path)
			must(t, err)
			for piece := range int64(1 + random.IntN(30)) {
				_, err := file.WriteAt(contents(100), (piece+1)<<14)
				must(t, err)
			}
			must(t, file.Close())
		default:
			must(t, os.WriteFile(path, contents(random.IntN(1<<random.IntN(20))), 0o644))
		}
	}
}

func TestAgainstTarPrograms(t *testing.T) {
	for seed, create := range []string{
		"tar --format=gnu --sparse", "tar --format=oldgnu", "tar --format=ustar", "tar --format=v7",
		"tar --format=pax --sparse --pax-option=comment=global", "tar --format=pax --label=backup", "tar --format=pax --sparse --sparse-version=0.0",
		"tar --format=pax --sparse --sparse-version=0.1", "bsdtar", "bsdtar --format=pax", "bsdtar --format=gnutar", "bsdtar --format=ustar",
	} {
		t.Run(create, func(t *testing.T) {
			t.Parallel()
			command := strings.Fields(create)
			program := command[0]
			if _, err := exec.LookPath(program); err != nil && os.Getenv("HZIP_TEST_TOOLS") == "" {
				t.Skip(program, "is not installed")
			}
			dir, whole, restored := t.TempDir(), t.TempDir(), t.TempDir()
			random := rand.New(rand.NewPCG(1, uint64(seed)))
			for _, tree := range []string{"before", "wanted", "wanted too"} {
				plantTree(t, filepath.Join(dir, tree), random, !strings.HasSuffix(create, "ustar") && !strings.HasSuffix(create, "v7"))
			}
			archive := run(t, dir, nil, append(command, "-cf", "-", ".")...)
			ways := inEveryWay(t, archive)

			got, err := listed(ways[0]())
			must(t, err)
			out, err := extracted(ways[0](), "wanted")
			must(t, err)
			for i, open := range ways {
				otherList, listErr := listed(open())
				otherOut, err := extracted(open(), "wanted")
				if listErr != nil || err != nil || !slices.Equal(otherList, got) || !bytes.Equal(otherOut, out) {
					t.Errorf("way %d gives another result: %v, %v", i, listErr, err)
				}
			}
			var names []byte
			for _, m := range got {
				names = append(m.AppendName(names), '\n')
			}
			if want := run(t, dir, archive, "tar", "-tf", "-"); !bytes.Equal(names, want) {
				t.Errorf("listed\n%s\nwant\n%s", names, want)
			}
			if !strings.HasSuffix(create, "v7") && !strings.Contains(create, "label") { // archive/tar sees no folder in the first, and no label
				wantAsArchiveTar(t, archive, got)
			}

			for _, pattern := range []string{"./want*", "./wanted/*", "./*/*[0-4]", "./?efore/"} {
				r := requestFor(pattern)
				r.Wildcards = true
				matches, err := r.list(ways[0]())
				must(t, err)
				want := run(t, dir, archive, "tar", "--wildcards", "-tf", "-", pattern)
				want = bytes.TrimPrefix(want, []byte("backup\n")) // GNU tar lists a pax label whatever is asked for
				if len(matches) != bytes.Count(want, []byte("\n")) {
					t.Errorf("%s matches %q, want\n%s", pattern, namesOf(matches), want)
				}
			}

			run(t, restored, out, program, "-xf", "-")
			run(t, whole, archive, program, "-xf", "-") // not the tree itself, as bsdtar cuts some long names that are not UTF-8
			run(t, whole, nil, "diff", "-r", "--no-dereference", "wanted", filepath.Join(restored, "wanted"))
			if entries, err := os.ReadDir(restored); len(entries) != 1 {
				t.Errorf("restored %v, %v", entries, err)
			}
		})
	}
}
