package store

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/spf13/afero"
	"pgregory.net/rapid"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/names"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

func TestMain(m *testing.M) {
	maxPages, maxSpills = 2, 3
	testfs.Main(m)
}

// A model runs a node beside a slice.
type model struct {
	base     afero.Fs
	table    *Table
	handle   *Handle
	want     []byte
	unlinked bool
}

const (
	dir  = "dir/sub"
	path = dir + "/file.hzip"
)

var source = testfs.Data(4*pageSize, 1)

func must(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func drawOffset(t *rapid.T, label string) int {
	return max(0, pageSize*rapid.IntRange(0, 9).Draw(t, label)+rapid.SampledFrom([]int{0, -1, 1, 999}).Draw(t, "and"))
}

func (m *model) open(t *rapid.T, info *backend.Info, flag int) {
	var err error
	m.handle, err = m.table.Open(path, info, backend.Opening{Flag: flag, Perm: 0o644}, true)
	must(t, err)
}

func (m *model) entry(t *rapid.T) names.Entry {
	e, err := names.Resolve(m.table.base, strings.TrimSuffix(path, ".hzip"), 0)
	must(t, err)
	return e
}

func (m *model) resize(size int) {
	m.want = append(m.want, make([]byte, max(size-len(m.want), 0))...)[:size]
}

func (m *model) write(t *rapid.T, offset int) {
	p := source[rapid.IntRange(0, 999).Draw(t, "from"):]
	p = p[:rapid.SampledFrom([]int{1, 500, pageSize, 3*pageSize + 7}).Draw(t, "size")]
	_, err := m.handle.WriteAt(p, int64(offset))
	must(t, err)
	m.resize(max(len(m.want), offset+len(p)))
	copy(m.want[offset:], p)
}

func (m *model) read(t *rapid.T, offset, size int) {
	got, want := make([]byte, size), m.want[min(offset, len(m.want)):min(offset+size, len(m.want))]
	n, err := m.handle.ReadAt(got, int64(offset))
	if !bytes.Equal(got[:n], want) || (err == io.EOF) != (n < size) || err != nil && err != io.EOF {
		t.Fatalf("read %d bytes at %d, want %d or other ones: %v", n, offset, len(want), err)
	}
}

func (m *model) checkBase(t *rapid.T) {
	infos, err := afero.ReadDir(m.base, dir)
	must(t, err)
	if m.unlinked && len(infos) == 0 {
		return
	}
	stored, err := afero.ReadFile(m.base, path)
	must(t, err)
	if got, err := codec.Decode(nil, stored); err != nil || !bytes.Equal(got, m.want) || len(infos) != 1 || m.unlinked {
		t.Fatalf("the base has %d files, and %d bytes for %d: %v", len(infos), len(got), len(m.want), err)
	}
}

func TestNodeAgreesWithASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := &model{base: afero.NewMemMapFs()}
		stores := []afero.Fs{m.base, testfs.NewS3(), testfs.NewGCS("dir")}
		for _, noAppend := range []bool{false, true} {
			stores = append(stores, &testfs.Remote{Fs: m.base, NoAppend: noAppend, Violation: func(what string) { t.Error(what) }})
		}
		kind := rapid.IntRange(0, len(stores)-1).Draw(t, "base")
		m.base = stores[kind]
		must(t, m.base.MkdirAll(dir, 0o755))
		m.table = NewTable(backend.Examine(m.base), nil, false)
		m.open(t, nil, 0)
		t.Repeat(map[string]func(*rapid.T){
			"write":  func(t *rapid.T) { m.write(t, drawOffset(t, "offset")) },
			"edit":   func(t *rapid.T) { m.write(t, drawOffset(t, "offset")/2) },
			"append": func(t *rapid.T) { m.write(t, len(m.want)) },
			"read":   func(t *rapid.T) { m.read(t, drawOffset(t, "offset"), 1+drawOffset(t, "size")) },
			"truncate": func(t *rapid.T) {
				m.resize(drawOffset(t, "size"))
				must(t, m.handle.Truncate(int64(len(m.want))))
			},
			"rarely": func(t *rapid.T) {
				switch n := rapid.IntRange(0, 9).Draw(t, "what"); {
				case n < 3:
					must(t, m.handle.Sync())
					m.checkBase(t)
				case m.unlinked:
				case n < 6:
					must(t, m.handle.Close())
					m.open(t, m.entry(t).Info, map[int]int{5: os.O_TRUNC}[n])
					m.checkBase(t)
					if n == 5 {
						m.want = nil
					}
				case n == 6 && kind == 0: // an object does not outlive its name
					must(t, m.table.Replace(m.entry(t), names.Entry{}, "", func() (bool, error) { return true, m.base.Remove(path) }))
					m.unlinked = true
				}
			},
			"": func(t *rapid.T) {
				if e := m.handle.node.editor; e != nil && (len(e.pages.inMemory) > maxPages+1 || len(e.pages.spills) > maxSpills) {
					t.Fatalf("%d pages and %d spills", len(e.pages.inMemory), len(e.pages.spills))
				}
			},
		})
		m.read(t, 0, len(m.want)+1)
		must(t, m.handle.Close())
		m.checkBase(t)
	})
}
