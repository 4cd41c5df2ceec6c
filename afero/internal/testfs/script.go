package testfs

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/afero"
)

// A stage is one scene of the script, in a directory of its own. It ends at its first error.
type stage struct {
	afero.Fs
	dir   string
	seen  []string // which must be the same on any base
	modes []fs.FileMode
}

type stop struct{ err error }

func check(errs ...error) {
	if err := errors.Join(errs...); err != nil {
		panic(stop{err})
	}
}

func got[T any](value T, err error) T {
	check(err)
	return value
}

var large = Data(300<<10, 1)

func (r *stage) at(name string) string { return r.dir + "/" + name }
func (r *stage) note(text string)      { r.seen = append(r.seen, text) }

func (r *stage) open(name string, flag int) afero.File {
	return got(r.OpenFile(r.at(name), flag, 0o640))
}

func (r *stage) put(f afero.File, data ...[]byte) {
	for _, p := range data {
		got(f.Write(p))
	}
	check(f.Close())
}

func (r *stage) create(name string, data []byte) { r.put(got(r.Create(r.at(name))), data) }

// look notes all that can be seen of the files in a directory and beneath it.
func (r *stage) look(dir string) {
	for _, listed := range got(afero.ReadDir(r, r.at(dir))) {
		name := path.Join(dir, listed.Name())
		if listed.IsDir() {
			r.note(name + "/")
			r.look(name)
			continue
		}
		info, data := got(r.Stat(r.at(name))), got(afero.ReadFile(r, r.at(name)))
		r.note(fmt.Sprint(name, info.Name(), info.IsDir(), info.Size(), listed.Size(), len(data), crc32.ChecksumIEEE(data)))
		r.modes = append(r.modes, info.Mode())
	}
}

var scenes = map[string]func(r *stage){
	"create":     func(r *stage) { r.create("doc", large); r.create("empty", nil); r.create("do", []byte("x")) },
	"create new": func(r *stage) { r.put(r.open("doc", os.O_WRONLY|os.O_CREATE), large[:9]) },
	"write file": func(r *stage) { check(afero.WriteFile(r, r.at("doc"), large, 0o600)) },
	"long name": func(r *stage) {
		r.create(strings.Repeat("n", 248), large[:9])
		r.create(strings.Repeat("m", 255), large[:9])
	},
	"odd names":   func(r *stage) { r.create("doc", large[:5]); r.create("doc.hzip", large[:9]) },
	"no folder":   func(r *stage) { r.create("new/deep/doc", large[:9]) },
	"create over": func(r *stage) { r.create("doc", large); r.create("doc", large[:99]); r.create("doc", large[5:]) },
	"exclusive": func(r *stage) {
		r.put(r.open("doc", os.O_WRONLY|os.O_CREATE|os.O_EXCL), large[:9])
		f, err := r.OpenFile(r.at("doc"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640)
		r.note(fmt.Sprint(err != nil))
		if err == nil {
			check(f.Close())
		}
	},
	"overwrite": func(r *stage) {
		r.put(r.open("doc", os.O_WRONLY|os.O_CREATE), large)
		r.look("")
		r.put(r.open("doc", os.O_WRONLY|os.O_TRUNC), large[7:])
	},
	"append": func(r *stage) {
		r.put(r.open("log", os.O_WRONLY|os.O_CREATE), large[:10])
		for i := range 20 {
			r.put(r.open("log", os.O_WRONLY|os.O_APPEND), large[i:][:50], large[:i*i*i])
		}
	},
	"log": func(r *stage) {
		r.put(r.open("log", os.O_WRONLY|os.O_CREATE|os.O_APPEND), large[:10], large, large[:20])
	},
	"edit": func(r *stage) {
		r.put(r.open("doc", os.O_WRONLY|os.O_CREATE), large)
		f := r.open("doc", os.O_RDWR)
		got(f.WriteAt([]byte("edit"), 200<<10))
		got(f.Seek(9, io.SeekStart))
		r.put(f, []byte("more"))
	},
	"truncate": func(r *stage) {
		f := got(r.Create(r.at("doc")))
		got(f.Write(large))
		check(f.Truncate(1000), f.Close())
	},
	"sync": func(r *stage) {
		f := got(r.Create(r.at("doc")))
		got(f.Write(large[:100]))
		_ = f.Sync() // a server may refuse, which must lose nothing
		r.put(f, large)
	},
	"read parts": func(r *stage) {
		r.create("doc", large)
		f, p := got(r.Open(r.at("doc"))), make([]byte, 9000)
		got(f.Seek(140<<10, io.SeekStart))
		r.note(string(p[:got(io.ReadFull(f, p))]))
		r.note(string(p[:got(f.ReadAt(p, 1000))]))
		r.note(string(p[:got(io.ReadFull(f, p))]))
		r.note(fmt.Sprint(got(f.Stat()).Size()))
		check(f.Close())
	},
	"rename": func(r *stage) { r.create("a", large); check(r.Rename(r.at("a"), r.at("b"))) },
	"rename over": func(r *stage) {
		r.create("a", large[:7])
		r.create("b", large)
		check(r.Rename(r.at("a"), r.at("b")))
	},
	"rename folder": func(r *stage) {
		check(r.Mkdir(r.at("a"), 0o755))
		r.create("a/doc", large[:7])
		check(r.Rename(r.at("a"), r.at("b")))
	},
	"remove": func(r *stage) {
		r.create("a", large[:7])
		r.create("ab", large[:7])
		check(r.Remove(r.at("a")))
		_, err := r.Stat(r.at("a"))
		r.note(fmt.Sprint(os.IsNotExist(err)))
	},
	"remove all": func(r *stage) {
		check(r.MkdirAll(r.at("a/b/c"), 0o755))
		r.create("a/b/doc", large[:7])
		r.create("doc", large[:7])
		check(r.RemoveAll(r.at("a")), r.RemoveAll(r.at("doc")))
	},
	"folders": func(r *stage) {
		check(r.Mkdir(r.at("ab"), 0o755), r.Mkdir(r.at("a"), 0o755), r.Mkdir(r.at("c"), 0o755), r.Remove(r.at("c")))
		r.note(fmt.Sprint(got(r.Stat(r.at("a"))).IsDir()))
	},
	"chmod": func(r *stage) {
		r.create("doc", large[:7])
		check(r.Chmod(r.at("doc"), 0o600))
		r.look("")
		r.create("doc", large[:9])
	},
	"link": func(r *stage) {
		linker, ok := r.Fs.(afero.Linker)
		if !ok {
			check(afero.ErrNoSymlink)
		}
		r.create("doc", large[:7])
		check(linker.SymlinkIfPossible(r.at("doc"), r.at("link")))
		r.note(string(got(afero.ReadFile(r, r.at("link")))))
		check(r.Remove(r.at("link")))
	},
}

func play(scene func(*stage), in afero.Fs, dir string) (seen string, modes []fs.FileMode, err error) {
	defer func() {
		if value := recover(); value != nil {
			stopped, ok := value.(stop)
			err = stopped.err
			if !ok {
				err = fmt.Errorf("%w: %v", errPanicked, value)
			}
		}
	}()
	r := &stage{Fs: in, dir: dir}
	check(in.MkdirAll(dir, fs.ModePerm))
	scene(r)
	r.look("")
	return strings.Join(r.seen, "\n"), r.modes, nil
}

// sameMode lets a file keep its mode where MemMapFs, or a cache, makes it anew with a default one.
func sameMode(scene string) func(ours, bare fs.FileMode) bool {
	kept := map[string]fs.FileMode{"chmod": 0o600, "overwrite": 0o640}[scene]
	return func(ours, bare fs.FileMode) bool { return ours == bare || ours == kept && bare&0o644 == 0o644 }
}

var errPanicked = errors.New("panic")

// Script plays each scene under root: on base, on base under each decorator, and
// on a disk. A decorator may fail only where the bare base does. Else it must
// give what the disk gives, in the modes of the bare base.
func Script(t *testing.T, base afero.Fs, root string, decorators ...func(afero.Fs) afero.Fs) {
	for name, scene := range scenes {
		t.Run(name, func(t *testing.T) {
			if name == "link" {
				NeedLinks(t)
			}
			dir := root + "/" + strings.ReplaceAll(name, " ", "-")
			disk := afero.NewOsFs()
			reference := t.TempDir()
			if name == "no folder" {
				check(disk.MkdirAll(reference+"/new/deep", 0o755))
			}
			want, _, err := play(scene, disk, reference)
			if err != nil {
				t.Fatal(err)
			}
			bare, bareModes, bareErr := play(scene, base, dir+"-bare")
			for i, decorate := range decorators {
				seen, modes, err := play(scene, decorate(base), fmt.Sprint(dir, "-", i))
				switch {
				case err != nil && (bareErr == nil && bare == want || errors.Is(err, errPanicked)):
					t.Errorf("decorator %d: %v", i, err)
				case err != nil:
					t.Logf("decorator %d: %v; the bare base: %v", i, err, bareErr)
				case seen != want && (bareErr != nil || seen != bare):
					t.Errorf("decorator %d gives\n%.500s\nwant\n%.500s", i, seen, want)
				case bareErr == nil && bare == want && !slices.EqualFunc(modes, bareModes, sameMode(name)):
					t.Errorf("decorator %d gives modes %v, want %v", i, modes, bareModes)
				}
			}
		})
	}
}
