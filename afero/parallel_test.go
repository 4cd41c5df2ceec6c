package hzipfs_test

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func inParallel(t *testing.T, n int, do func(i int) error) {
	var group sync.WaitGroup
	errs := make([]error, n)
	for i := range n {
		group.Go(func() { errs[i] = do(i) })
	}
	group.Wait()
	must(t, errs...)
}

func checkParallelReads(t *testing.T, z afero.Fs, name string, want []byte) {
	f := open(t, z, name, os.O_RDONLY)
	inParallel(t, 8, func(i int) error {
		r := rand.New(rand.NewPCG(uint64(i), 0))
		for range 20 {
			got := make([]byte, r.IntN(len(want)/2))
			at := r.IntN(len(want) - len(got))
			if _, err := f.ReadAt(got, int64(at)); err != nil || !bytes.Equal(got, want[at:][:len(got)]) {
				return fmt.Errorf("wrong bytes at %d: %w", at, err)
			}
		}
		return nil
	})
	must(t, f.Close())
}

func TestReadAtInParallel(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		data := testfs.Data(20*blockSize, 1)
		write(t, z, "file", data)
		checkParallelReads(t, z, "file", data)
	})
}

func TestParallelAppendersLoseNothing(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		write(t, base, "plain", nil)
		for _, name := range []string{"compressed", "plain"} {
			if name == "plain" {
				testfs.SkipOnWindowsDisk(t, base, testfs.AppendsRace)
			}
			line := func(i, j int) string { return fmt.Sprintln(i, j, strings.Repeat("x", j*j)) }
			inParallel(t, 8, func(i int) error {
				kept, err := z.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
				for j := 0; j < 100 && err == nil; j++ {
					switch {
					case i%2 == 0:
						err = appendTo(z, name, []byte(line(i, j)))
					case j%20 == 0:
						_, _ = kept.WriteString(line(i, j)) // Close repeats an error
						err = errorOf(afero.ReadFile(z, name))
					default:
						_, err = kept.WriteString(line(i, j))
					}
				}
				if err != nil {
					return err
				}
				return kept.Close()
			})
			var want []string
			for i := range 800 {
				want = append(want, line(i/100, i%100))
			}
			got, err := afero.ReadFile(hzipfs.New(base), name)
			slices.Sort(want)
			if err != nil || !slices.Equal(slices.Sorted(strings.Lines(string(got))), want) {
				t.Errorf("%s has lost or mixed lines: %v", name, err)
			}
		}
	})
}

// A reader must see one whole version or another, whatever else goes on.
func TestNamesChangeUnderReadersAndWriters(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
		write(t, z, "file", []byte("0000"))
		inParallel(t, 6, func(i int) (err error) {
			for j := 0; j < 100 && err == nil; j++ {
				switch own := fmt.Sprint("temp", i); i % 3 {
				case 0:
					err = afero.WriteFile(z, own, bytes.Repeat([]byte{byte(j)}, 4), 0o644)
					if err == nil {
						err = z.Rename(own, "file")
					}
				case 1:
					var got []byte
					got, err = afero.ReadFile(z, "file")
					if err == nil && (len(got) != 4 || got[0] != got[3]) {
						err = fmt.Errorf("read %q", got)
					}
				default:
					var infos []fs.FileInfo
					infos, err = afero.ReadDir(z, ".")
					if err == nil && infos[0].Size() != 4 {
						err = fmt.Errorf("listed %d bytes", infos[0].Size())
					}
				}
			}
			return err
		})
		wantNames(t, base, ".", "file.hzip")
	})
}

type writerFunc func(p []byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func TestCopySeesAChangeMadeMeanwhile(t *testing.T) {
	onEachBase(t, func(t *testing.T, _ afero.Fs, z *hzipfs.Fs) {
		for _, closeEditor := range []bool{false, true} {
			data := testfs.Data(20*blockSize, 1)
			write(t, z, "file", data)
			f, editor := open(t, z, "file", os.O_RDONLY), open(t, z, "file", os.O_WRONLY)
			var got []byte
			n, err := io.Copy(writerFunc(func(p []byte) (_ int, err error) {
				if len(got) == 0 {
					copy(data[blockSize:], "edited")
					_, err = editor.WriteAt([]byte("edited"), blockSize)
					if err == nil && closeEditor {
						err = editor.Close()
					}
				}
				got = append(got, p...)
				return len(p), err
			}), f)
			must(t, err, f.Close())
			if n != int64(len(data)) || !bytes.Equal(got, data) {
				t.Errorf("the copy of %d bytes differs", n)
			}
			if !closeEditor {
				must(t, editor.Close())
			}
		}
	})
}
