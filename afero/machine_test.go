//go:build linux

// Other systems skip these tests: they compare with Linux's own error numbers, links and open files.

package hzipfs_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/afero"
	"pgregory.net/rapid"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

// A side is one of the two file systems that the machine compares.
type side struct {
	afero.Fs
	root  string
	files []afero.File
}

// A machine does the same on hzipfs and on a plain OsFs.
type machine struct {
	ours, plain *side
	links       bool
}

// The names collide in the base in every way that they can.
var machineNames = []string{"a", "b", "a.hzip", "a.hzip.hzip", "a.hzip-file", "a.hzip-name", "b.raw", ".hzip-1.tmp"}

var machineData = testfs.Data(3*blockSize, 1)

func (m *machine) drawName(t *rapid.T) string {
	name := rapid.SampledFrom(machineNames)
	shape := rapid.SampledFrom([]string{"%s", "%s", "%s", "%s", "d/%s", "d/%s", "a/%s", "a.hzip/%s", "./d/../%s", "%s/", "d%.0s"})
	drawn := fmt.Sprintf(shape.Draw(t, "shape"), name.Draw(t, "name"))
	if _, err := os.Stat(m.plain.root + filepath.Dir(filepath.Clean(drawn))); os.IsNotExist(err) && !m.links {
		t.Skip("MemMapFs makes missing directories")
	}
	return drawn
}

func drawSize(t *rapid.T) int {
	return rapid.SampledFrom([]int{5, 1, 0, 1000, blockSize - 1, blockSize, 2*blockSize + 9}).Draw(t, "size")
}

// kind describes an error as a program could tell it from others.
func (s *side) kind(err error) string {
	if err == nil || err == io.EOF {
		return fmt.Sprint(err)
	}
	var where string
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		where = strings.TrimPrefix(pathErr.Path, s.root)
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		where = strings.TrimPrefix(linkErr.New, s.root)
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return fmt.Sprint(where, ": ", errno, os.IsNotExist(err), os.IsExist(err))
	}
	return fmt.Sprint("closed: ", errors.Is(err, fs.ErrClosed) || strings.Contains(err.Error(), "use of closed file"))
}

func describe(info fs.FileInfo) string {
	switch {
	case info == nil:
		return ""
	case !info.Mode().IsRegular():
		return fmt.Sprint(info.Name(), info.Mode().Type())
	}
	return fmt.Sprint(info.Name(), info.Mode(), info.Size())
}

func digest(p []byte) string { return fmt.Sprint(len(p), crc32.ChecksumIEEE(p)) }

func (m *machine) both(t *rapid.T, do func(s *side) (string, error)) {
	got, gotErr := do(m.ours)
	want, wantErr := do(m.plain)
	if got != want || m.ours.kind(gotErr) != m.plain.kind(wantErr) {
		t.Fatalf("got %q, %v; want %q, %v", got, gotErr, want, wantErr)
	}
}

func (m *machine) onName(t *rapid.T, do func(s *side, name string) (string, error)) {
	name := m.drawName(t)
	m.both(t, func(s *side) (string, error) { return do(s, s.root+name) })
}

func (m *machine) onFile(t *rapid.T, do func(f afero.File) (string, error)) {
	if len(m.plain.files) == 0 {
		t.Skip()
	}
	i := len(m.plain.files) - 1 - rapid.IntRange(0, min(len(m.plain.files)-1, 3)).Draw(t, "file")
	m.both(t, func(s *side) (string, error) { return do(s.files[i]) })
}

func (m *machine) open(t *rapid.T) {
	flag := rapid.SampledFrom([]int{os.O_RDWR, os.O_WRONLY, os.O_RDONLY}).Draw(t, "access") | rapid.SampledFrom([]int{
		os.O_CREATE, 0, os.O_CREATE | os.O_TRUNC, os.O_CREATE | os.O_APPEND, os.O_APPEND, os.O_TRUNC,
		os.O_CREATE | os.O_EXCL, os.O_SYNC, syscall.O_NOFOLLOW,
	}).Draw(t, "flags")
	name := m.drawName(t)
	if flag&os.O_CREATE != 0 {
		name = strings.TrimSuffix(name, "/") // kernels differ in which error that gets
	}
	m.both(t, func(s *side) (string, error) {
		f, err := s.OpenFile(s.root+name, flag, 0o644)
		if err != nil {
			return "", err
		}
		if info, err := f.Stat(); err != nil || info.IsDir() {
			return describe(info), errors.Join(err, f.Close())
		}
		s.files = append(s.files, f)
		return strings.TrimPrefix(f.Name(), s.root), nil
	})
}

func (m *machine) fileActions() map[string]func(*rapid.T) {
	data := func(t *rapid.T) []byte { return machineData[rapid.IntRange(0, 99).Draw(t, "from"):][:drawSize(t)] }
	count := func(n int, err error) (string, error) { return fmt.Sprint(n), err }
	write := func(t *rapid.T) {
		p := data(t)
		m.onFile(t, func(f afero.File) (string, error) { return count(f.Write(p)) })
	}
	return map[string]func(*rapid.T){
		"open": m.open, "open again": m.open, "open more": m.open, "write": write, "write more": write,
		"write at": func(t *rapid.T) {
			p, offset := data(t), int64(drawSize(t))
			m.onFile(t, func(f afero.File) (string, error) { return count(f.WriteAt(p, offset)) })
		},
		"read": func(t *rapid.T) {
			p := make([]byte, drawSize(t))
			m.onFile(t, func(f afero.File) (string, error) {
				n, err := f.Read(p)
				return digest(p[:n]), err
			})
		},
		"read at": func(t *rapid.T) {
			p, offset := make([]byte, 1+drawSize(t)), int64(drawSize(t))
			m.onFile(t, func(f afero.File) (string, error) {
				n, err := f.ReadAt(p, offset)
				return digest(p[:n]), err
			})
		},
		"seek": func(t *rapid.T) {
			offset, whence := int64(drawSize(t)-5), rapid.IntRange(0, 2).Draw(t, "whence")
			m.onFile(t, func(f afero.File) (string, error) {
				at, err := f.Seek(offset, whence)
				return fmt.Sprint(at), err
			})
		},
		"truncate": func(t *rapid.T) {
			size := int64(drawSize(t) - 1)
			m.onFile(t, func(f afero.File) (string, error) { return "", f.Truncate(size) })
		},
		"file stat": func(t *rapid.T) {
			m.onFile(t, func(f afero.File) (string, error) {
				info, err := f.Stat()
				return describe(info), err
			})
		},
		"sync":  func(t *rapid.T) { m.onFile(t, func(f afero.File) (string, error) { return "", f.Sync() }) },
		"close": func(t *rapid.T) { m.onFile(t, func(f afero.File) (string, error) { return "", f.Close() }) },
	}
}

// withoutDetails keeps only whether a call has failed.
func withoutDetails(err error) error {
	if err != nil {
		return errors.New("failed")
	}
	return nil
}

func (m *machine) actions() map[string]func(*rapid.T) {
	actions := m.fileActions()
	for label, do := range map[string]func(s *side, name string) (string, error){
		"mkdir":  func(s *side, name string) (string, error) { return "", s.Mkdir(name, 0o755) },
		"remove": func(s *side, name string) (string, error) { return "", s.Remove(name) },
		"chmod":  func(s *side, name string) (string, error) { return "", s.Chmod(name, 0o750) },
		// These two name whichever part of the path failed.
		"mkdir all":  func(s *side, name string) (string, error) { return "", withoutDetails(s.MkdirAll(name, 0o755)) },
		"remove all": func(s *side, name string) (string, error) { return "", withoutDetails(s.RemoveAll(name)) },
		"stat": func(s *side, name string) (string, error) {
			info, err := s.Stat(name)
			return describe(info), err
		},
		"chtimes": func(s *side, name string) (string, error) {
			if err := s.Chtimes(name, time.Unix(5, 0), time.Unix(7, 0)); err != nil {
				return "", err
			}
			info, err := s.Stat(name)
			return fmt.Sprint(info.ModTime().Unix()), err
		},
	} {
		actions[label] = func(t *rapid.T) { m.onName(t, do) }
	}
	actions["rename"] = func(t *rapid.T) {
		// For a link with a slash after it, os.Rename has errors of its own.
		from, to := strings.TrimSuffix(m.drawName(t), "/"), strings.TrimSuffix(m.drawName(t), "/")
		m.both(t, func(s *side) (string, error) { return "", s.Rename(s.root+from, s.root+to) })
	}
	actions["compare"] = func(t *rapid.T) { m.both(t, (*side).tree) }
	if m.links {
		actions["symlink"] = func(t *rapid.T) {
			target := strings.TrimSuffix(m.drawName(t), "/")
			m.onName(t, func(s *side, name string) (string, error) {
				return "", s.Fs.(afero.Linker).SymlinkIfPossible(target, name)
			})
		}
	}
	return actions
}

// tree describes every file, by way of listings, Lstat and reads.
func (s *side) tree() (string, error) {
	var rows []string
	err := afero.Walk(s.Fs, s.root, func(path string, info fs.FileInfo, err error) error {
		switch {
		case err != nil:
			return err
		case info.IsDir():
			infos, err := afero.ReadDir(s, path)
			for _, info := range infos {
				rows = append(rows, describe(info))
			}
			return err
		case info.Mode()&fs.ModeSymlink != 0:
			target, _ := s.Fs.(afero.LinkReader).ReadlinkIfPossible(path)
			rows = append(rows, target)
		}
		data, err := afero.ReadFile(s, path)
		rows = append(rows, describe(info), digest(data), s.kind(err))
		return nil
	})
	return strings.Join(rows, "\n"), err
}

func TestSameAsOsFs(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o022))
	rule := hzipfs.WithUncompressed(func(name string) bool { return strings.HasSuffix(name, ".raw") })
	onEachBase(t, func(outer *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		_, links := base.(afero.Linker)
		rapid.Check(outer, func(t *rapid.T) {
			m := &machine{&side{Fs: hzipfs.New(base, rule), root: "ours/"}, &side{Fs: afero.NewOsFs(), root: "plain/"}, links}
			for _, s := range []*side{m.ours, m.plain} {
				must(t, s.RemoveAll(s.root), s.MkdirAll(s.root+"d", 0o755))
				write(t, s, s.root+"b", machineData[:blockSize+99])
			}
			for range 3 {
				t.Repeat(m.actions())
			}
			for i := range slices.Backward(m.plain.files) {
				m.both(t, func(s *side) (string, error) { return "", s.files[i].Close() })
			}
			m.ours.Fs = hzipfs.New(base) // so that only the base can answer
			m.both(t, (*side).tree)
			must(t, afero.Walk(base, m.ours.root, func(path string, info fs.FileInfo, err error) error {
				if name := info.Name(); len(name) > len(".hzip-1.tmp") && strings.HasSuffix(name, ".tmp") {
					t.Errorf("%s was left behind", path)
				}
				return err
			}))
		})
	})
}
