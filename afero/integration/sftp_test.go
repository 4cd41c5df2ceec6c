//go:build unix

// Other systems skip these tests: the SFTP servers, links and owners are Unix's.

package integration

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/pkg/sftp"
	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func TestScript(t *testing.T) {
	onEachPair(t, func(t *testing.T, _ string, base afero.Fs, dir string, _ *meter) {
		plain := hzipfs.WithUncompressed(func(string) bool { return true })
		testfs.Script(t, madeOnDisk{base}, dir, func(afero.Fs) afero.Fs { return madeOnDisk{hzipfs.New(base)} },
			func(afero.Fs) afero.Fs { return madeOnDisk{hzipfs.New(base, plain)} })
	})
}

func TestTraits(t *testing.T) {
	onEachPair(t, func(t *testing.T, server string, base afero.Fs, dir string, _ *meter) {
		if server == withoutChmod {
			t.Skip("the trials open files with OpenFile")
		}
		testfs.CheckTraits(t, base, dir)
	})
}

func TestScriptBehindACache(t *testing.T) {
	onEachPair(t, func(t *testing.T, _ string, base afero.Fs, dir string, _ *meter) {
		cache := afero.NewCacheOnReadFs(base, afero.NewMemMapFs(), 0)
		testfs.Script(t, madeOnDisk{cache}, dir, func(afero.Fs) afero.Fs { return madeOnDisk{hzipfs.New(cache)} })
	})
}

func TestMkdirAll(t *testing.T) {
	onEachPair(t, func(t *testing.T, _ string, base afero.Fs, dir string, _ *meter) {
		must(t, hzipfs.New(base).MkdirAll(dir+"/a/b", 0o755), os.Remove(dir+"/a/b"))
	})
}

func TestAWriteNeverHidesALink(t *testing.T) {
	onEachPair(t, func(t *testing.T, _ string, base afero.Fs, dir string, _ *meter) {
		local := hzipfs.New(afero.NewOsFs())
		must(t, afero.WriteFile(local, dir+"/doc", nil, 0o644), os.Symlink("doc", dir+"/link"))
		for _, layer := range []afero.Fs{base, struct{ afero.Fs }{base}, afero.NewBasePathFs(base, "/")} {
			f, err := hzipfs.New(layer).Create(dir + "/link")
			if err == nil {
				must(t, f.Close())
			} else if !strings.Contains(err.Error(), "symbolic link") {
				t.Errorf("%T: %v", layer, err)
			}
			if files, err := os.ReadDir(dir); err != nil || len(files) != 2 {
				t.Fatalf("%T has left %v: %v", layer, files, err)
			}
		}
	})
}

// madeOnDisk lets a scene start where the server forbids the chmod in Mkdir.
type madeOnDisk struct{ afero.Fs }

func (m madeOnDisk) MkdirAll(name string, perm os.FileMode) error {
	if m.Fs.MkdirAll(name, perm) != nil {
		return os.MkdirAll(name, perm)
	}
	return nil
}

func (m madeOnDisk) SymlinkIfPossible(target, name string) error {
	if linker, ok := m.Fs.(afero.Linker); ok {
		return linker.SymlinkIfPossible(target, name)
	}
	return afero.ErrNoSymlink
}

func put(z afero.Fs, name string, flag int, data []byte) error {
	f, err := z.OpenFile(name, os.O_WRONLY|flag, 0o644)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}

func TestRequests(t *testing.T) {
	onEachPair(t, func(t *testing.T, server string, base afero.Fs, dir string, sent *meter) {
		if server == withoutChmod {
			t.Skip("OpenFile fails there")
		}
		dir += "/a/b/c/d/"
		must(t, os.MkdirAll(dir, 0o755), os.WriteFile(dir+"plain", nil, 0o644))
		z, data := hzipfs.New(base), testfs.Data(1000, 1)
		stat := func(name string) func() error {
			return func() error {
				if _, err := z.Stat(dir + name); os.IsNotExist(err) != (name == "missing") {
					return errors.Join(errors.New("Stat is wrong"), err)
				}
				return nil
			}
		}
		for _, step := range []struct {
			name  string
			limit int64
			do    func() error
		}{
			{"create", 12, func() error { return afero.WriteFile(z, dir+"doc", data, 0o644) }},
			{"stat", 5, stat("doc")},
			{"stat of a plain file", 3, stat("plain")},
			{"stat of no file", 3, stat("missing")},
			{"overwrite", 12, func() error { return afero.WriteFile(z, dir+"doc", data, 0o644) }},
			{"append", 12, func() error { return put(z, dir+"doc", os.O_APPEND, data) }},
			{"start a log", 12, func() error { return put(z, dir+"log", os.O_CREATE|os.O_APPEND, data) }},
			{"read", 12, func() error { _, err := afero.ReadFile(z, dir+"doc"); return err }},
			{"rename", 12, func() error { return z.Rename(dir+"doc", dir+"new") }},
			{"rename over a file", 12, func() error { return z.Rename(dir+"new", dir+"log") }},
		} {
			sent.requests.Store(0)
			must(t, step.do())
			t.Log(step.name, sent.requests.Load())
			if sent.requests.Load() > step.limit {
				t.Errorf("%s took %d requests", step.name, sent.requests.Load())
			}
		}
	})
}

// Only OpenSSH's server honours O_APPEND. pkg/sftp's writes at the offset that the client gives.
func TestTwoWritersShareALogWithLargeWrites(t *testing.T) {
	const writes, linesInAWrite = 20, 800
	for version, newBase := range versions {
		name := t.TempDir() + "/log"
		must(t, os.WriteFile(name+".hzip", nil, 0o644))
		var writers sync.WaitGroup
		var want [2][]string
		for id := range want {
			client, err := sftp.NewClientPipe(openSSH(t))
			must(t, err)
			random := rand.New(rand.NewPCG(1, uint64(id)))
			for range writes * linesInAWrite {
				word := fmt.Sprintf("%016x", random.Uint64())
				want[id] = append(want[id], strings.Repeat(word, 7)+"\n")
			}
			writers.Go(func() {
				z := hzipfs.New(newBase(client))
				for lines := range slices.Chunk(want[id], linesInAWrite) {
					err = errors.Join(err, put(z, name, os.O_APPEND, []byte(strings.Join(lines, ""))))
				}
				if err := errors.Join(err, client.Close()); err != nil {
					t.Error(err)
				}
			})
		}
		writers.Wait()
		got, err := afero.ReadFile(hzipfs.New(afero.NewOsFs()), name)
		all := slices.Sorted(slices.Values(slices.Concat(want[:]...)))
		if err != nil || !slices.Equal(slices.Sorted(strings.Lines(string(got))), all) {
			t.Errorf("%s: lines were lost or mixed: %v", version, err)
		}
	}
}

func TestChangesKeepModeAndOwner(t *testing.T) {
	onEachPair(t, func(t *testing.T, server string, base afero.Fs, dir string, _ *meter) {
		z, local, name := hzipfs.New(base), hzipfs.New(afero.NewOsFs()), dir+"/doc"
		must(t, afero.WriteFile(local, name, []byte("old"), 0o600))
		_ = os.Chown(name+".hzip", 1234, 5678) // only root can
		before, err := os.Stat(name + ".hzip")
		must(t, err)

		f, err := z.Create(name)
		must(t, err)
		_, err = f.WriteString("new")
		must(t, err, f.Close())
		want := []byte("new")
		if server != withoutChmod {
			must(t, put(z, name, 0, []byte("N")))
			want[0] = 'N'
			for range 50 {
				must(t, put(z, name, os.O_APPEND, []byte("line\n")))
				want = append(want, "line\n"...)
			}
		}

		got, err := afero.ReadFile(local, name)
		after, statErr := os.Stat(name + ".hzip")
		files, listErr := os.ReadDir(dir)
		must(t, err, statErr, listErr)
		a, b := before.Sys().(*syscall.Stat_t), after.Sys().(*syscall.Stat_t)
		if !bytes.Equal(got, want) || a.Mode != b.Mode || a.Uid != b.Uid || a.Gid != b.Gid || len(files) != 1 {
			t.Errorf("got %q in %d bytes, mode %v, owner %d:%d, and %d files", got, after.Size(), after.Mode(), b.Uid, b.Gid, len(files))
		}
	})
}

// A keepingSftpfs fails to remove the old file that a rename has moved aside.
type keepingSftpfs struct {
	oldSftpfs
	cause error
}

func (s keepingSftpfs) Remove(name string) error {
	if strings.HasSuffix(name, ".hzip-file") {
		return s.cause
	}
	return s.oldSftpfs.Remove(name)
}

func TestARenameThatFailsAfterItsWorkLosesNothing(t *testing.T) {
	for _, cause := range []error{os.ErrPermission, errors.New("a failure")} {
		name := t.TempDir() + "/doc"
		z := hzipfs.New(keepingSftpfs{connect(t, "v1.15.0", ":").(oldSftpfs), cause})
		must(t, afero.WriteFile(z, name, []byte("old"), 0o644))
		if err := afero.WriteFile(z, name, []byte("new"), 0o644); err == nil || !strings.Contains(err.Error(), "doc.hzip-file") {
			t.Errorf("%v: the error is %v", cause, err)
		}
		wantLog(t, name, "new")
	}
}
