package members

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
)

type tester interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A countingFile counts the stored bytes that are read.
type countingFile struct {
	*bytes.Reader
	read int
}

func (f *countingFile) ReadAt(p []byte, offset int64) (int, error) {
	f.read += len(p)
	return f.Reader.ReadAt(p, offset)
}

func seekable(t tester, stored []byte) Tar {
	t.Helper()
	z, err := codec.NewReaderAt(bytes.NewReader(stored), int64(len(stored)))
	must(t, err)
	index := FindIndex(io.NewSectionReader(bytes.NewReader(stored), 0, int64(len(stored))))
	if !index.Describes(z.Size()) {
		index = nil
	}
	return Tar{Archive: z, Index: index}
}

func piped(_ tester, stored []byte) Tar {
	return Tar{Archive: &Stream{Reader: codec.NewReader(bytes.NewReader(stored))}}
}

var openers = []func(tester, []byte) Tar{seekable, piped}

// A request notes what a walk reports.
type request struct {
	Request
	warnings, failures []string
}

func requestFor(paths ...string) *request {
	r := &request{Request: Request{Paths: paths}}
	r.Warn = func(err error) { r.warnings = append(r.warnings, err.Error()) }
	r.Fail = func(err error) { r.failures = append(r.failures, err.Error()) }
	return r
}

func (r *request) list(archive Tar) (all []Member, err error) {
	err = List(archive, r.Request, func(m *Member) error {
		all = append(all, *m)
		return nil
	})
	return all, err
}

func listed(archive Tar) ([]Member, error) { return requestFor().list(archive) }

func namesOf(all []Member) (names []string) {
	for _, m := range all {
		names = append(names, m.Name)
	}
	return names
}

// extracted returns the output for some paths. A member that is left out counts as an error.
func extracted(archive Tar, paths ...string) ([]byte, error) {
	var out bytes.Buffer
	r := requestFor(paths...)
	_, err := Extract(&out, archive, r.Request)
	if err == nil && r.failures != nil {
		err = errors.New(r.failures[0])
	}
	return out.Bytes(), err
}

// contents returns bytes that compress a little.
func contents(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data)
	for i := range data {
		data[i] &= 0x3f
	}
	return data
}

// storedMembers returns each member as archive/tar writes it.
func storedMembers(t tester, headers ...*tar.Header) (pieces [][]byte) {
	t.Helper()
	for _, h := range headers {
		var piece bytes.Buffer
		w := tar.NewWriter(&piece)
		must(t, w.WriteHeader(h))
		_, err := w.Write(contents(int(h.Size)))
		must(t, err)
		must(t, w.Flush())
		pieces = append(pieces, piece.Bytes())
	}
	return pieces
}

func tarOf(pieces ...[]byte) []byte {
	return append(slices.Concat(pieces...), make([]byte, 2*sectorSize)...)
}

func files(count, size int) (headers []*tar.Header) {
	for i := range count {
		headers = append(headers, &tar.Header{Name: fmt.Sprint("dir/", i), Size: int64(size), Mode: 0o644})
	}
	return headers
}

var drawnHeader = rapid.Custom(func(t *rapid.T) *tar.Header {
	parts := rapid.SampledFrom([]string{"a", "ab", "b", "\xff\n", "é", strings.Repeat("long", 20)})
	h := &tar.Header{
		Format:   rapid.SampledFrom([]tar.Format{tar.FormatUnknown, tar.FormatGNU, tar.FormatPAX}).Draw(t, "format"),
		Typeflag: rapid.SampledFrom([]byte{tar.TypeReg, tar.TypeReg, tar.TypeDir, tar.TypeSymlink, tar.TypeFifo}).Draw(t, "type"),
		Name:     rapid.SampledFrom([]string{"", "./", "/"}).Draw(t, "start") + strings.Join(rapid.SliceOfN(parts, 1, 4).Draw(t, "name"), "/"),
		Mode:     rapid.Int64Range(0, 0o7777).Draw(t, "mode"),
		Uid:      rapid.IntRange(0, 1<<30).Draw(t, "uid"),
		Gid:      rapid.IntRange(0, 1<<30).Draw(t, "gid"),
		Uname:    rapid.SampledFrom([]string{"", "root", "é"}).Draw(t, "user"),
		Gname:    rapid.SampledFrom([]string{"", "staff"}).Draw(t, "group"),
		ModTime:  time.Unix(rapid.Int64Range(-1<<34, 1<<34).Draw(t, "seconds"), rapid.Int64Range(0, 999_999_999).Draw(t, "nanoseconds")),
	}
	switch h.Typeflag {
	case tar.TypeReg:
		h.Size = rapid.SampledFrom([]int64{0, 1, 511, 512, 513, 70_000, largeMember + 1}).Draw(t, "size")
	case tar.TypeSymlink:
		h.Linkname = strings.Repeat("t", rapid.IntRange(1, 150).Draw(t, "link"))
	}
	return h
})

// wantAsArchiveTar compares a listing with what archive/tar reads, and each range with the file's contents.
func wantAsArchiveTar(t tester, archive []byte, got []Member) {
	t.Helper()
	r := tar.NewReader(bytes.NewReader(archive))
	for {
		h, err := r.Next()
		if errors.Is(err, io.EOF) && len(got) == 0 {
			return
		}
		must(t, err)
		if h.Typeflag == tar.TypeXGlobalHeader {
			continue
		}
		if len(got) == 0 {
			t.Fatalf("%q is missing", h.Name)
		}
		m := got[0]
		got = got[1:]
		wantType, _ := typeOf(h.Typeflag)
		want := Member{
			Name: h.Name, Link: h.Linkname, Type: wantType, Permissions: uint32(h.Mode & 0o7777), UID: int64(h.Uid), GID: int64(h.Gid),
			User: h.Uname, Group: h.Gname, Size: h.Size, Time: h.ModTime, Sparse: m.Sparse, Offset: m.Offset, extent: m.extent,
		}
		if m != want {
			t.Fatalf("got  %+v\nwant %+v", m, want)
		}
		data, err := io.ReadAll(r)
		must(t, err)
		if m.HasContents() && !bytes.Equal(data, archive[m.Offset:][:m.Size]) {
			t.Fatalf("the range of %q is not its contents", m.Name)
		}
	}
}

func TestListsAndExtractsRandomArchives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		headers := rapid.SliceOfN(drawnHeader, 0, 12).Draw(t, "headers")
		pieces := storedMembers(t, headers...)
		archive := tarOf(pieces...)
		stored := codec.Encode(nil, archive, codec.WithLevel(rapid.SampledFrom([]int{1, 7}).Draw(t, "level")))
		if len(headers) > 0 && rapid.Bool().Draw(t, "index") {
			stored = withIndex(t, archive)
		}
		path := rapid.SampledFrom([]string{"a", "./a/", "/a/b", "ab", `\377\n`}).Draw(t, "path")
		folder := strings.Trim(strings.ReplaceAll(path, `\377\n`, "\xff\n"), "./") + "/"
		var chosen [][]byte
		for i, h := range headers {
			if strings.HasPrefix(strings.TrimLeft(h.Name, "./")+"/", folder) {
				chosen = append(chosen, pieces[i])
			}
		}
		for _, open := range openers {
			got, err := listed(open(t, stored))
			must(t, err)
			wantAsArchiveTar(t, archive, got)
			out, err := extracted(open(t, stored), path)
			if (err == nil) != (len(chosen) > 0) || !bytes.Equal(out, tarOf(chosen...)) {
				t.Fatalf("%d bytes for %d members, %v", len(out), len(chosen), err)
			}
		}
	})
}

func TestGlobalHeadersApplyAndAreKept(t *testing.T) {
	global := &tar.Header{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"uname": "all"}}
	pieces := storedMembers(t, append([]*tar.Header{global}, files(2, 10)...)...)
	for _, archive := range inEveryWay(t, tarOf(pieces...)) {
		got, err := listed(archive())
		must(t, err)
		if len(got) != 2 || got[1].User != "all" {
			t.Errorf("listed %+v", got)
		}
		if out, err := extracted(archive(), "dir/1"); err != nil || !bytes.Equal(out, tarOf(pieces[0], pieces[2])) {
			t.Error("the output is not the global header and the member:", err)
		}
	}
}

// A holeyArchive has zeros that take no memory between its start and its end.
type holeyArchive struct {
	start, end []byte
	zeros      int64
}

func (a holeyArchive) Size() int64 { return int64(len(a.start)+len(a.end)) + a.zeros }

func (a holeyArchive) WriteRange(w io.Writer, offset, n int64) (int64, error) {
	rest := a.start[min(offset, int64(len(a.start))):]
	if behind := offset - int64(len(a.start)) - a.zeros; behind >= 0 {
		rest = a.end[min(behind, int64(len(a.end))):]
	}
	written, err := w.Write(rest[:min(n, int64(len(rest)))])
	return int64(written), err
}

func TestMembersOverEightGiB(t *testing.T) {
	const size = 9 << 30
	for _, format := range []tar.Format{tar.FormatGNU, tar.FormatPAX} {
		var start bytes.Buffer
		must(t, tar.NewWriter(&start).WriteHeader(&tar.Header{Name: "big", Size: size, Format: format}))
		got, err := listed(Tar{Archive: holeyArchive{start.Bytes(), tarOf(storedMembers(t, files(1, 5)...)...), size}})
		must(t, err)
		if len(got) != 2 || got[0].Size != size || got[1].Offset != int64(start.Len())+size+sectorSize {
			t.Errorf("%v: listed %+v", format, got)
		}
	}
}

func TestEveryCutInAMemberIsAnErrorAndNoCompleteTar(t *testing.T) {
	headers := files(3, 600)
	headers[1].Name += strings.Repeat("x", 300)
	pieces := storedMembers(t, headers...)
	archive := tarOf(pieces...)
	// An archive may end after any member, with one sector of zeros or none.
	validEnds := []int{len(pieces[0]), len(pieces[0]) + len(pieces[1]), len(archive) - 2*sectorSize}
	for cut := 0; cut < len(archive); cut += sectorSize / 2 {
		out, err := extracted(piped(t, codec.Encode(nil, archive[:cut])), "dir")
		_, listErr := listed(seekable(t, codec.Encode(nil, archive[:cut])))
		isValid := slices.Contains(validEnds, cut) || cut >= len(archive)-sectorSize
		if (err == nil) != isValid || (listErr == nil) != isValid || cut < sectorSize != errors.Is(err, errNotTar) {
			t.Fatalf("cut at %d: %v, and %v from the listing", cut, err, listErr)
		}
		r := tar.NewReader(bytes.NewReader(out))
		for err = nil; err == nil; {
			if _, err = r.Next(); err == nil {
				_, err = io.Copy(io.Discard, r)
			}
		}
		if len(out)%sectorSize == 0 && len(out) > 0 && errors.Is(err, io.EOF) != isValid {
			t.Fatalf("cut at %d: the output ends in %v", cut, err)
		}
	}
}

func TestDamagedHeaders(t *testing.T) {
	pieces := storedMembers(t, files(3, 1)...)
	for name, damage := range map[string]func(header []byte){
		"a changed byte": func(header []byte) { header[1]++ },
		"zeros":          func(header []byte) { clear(header) },
	} {
		archive := tarOf(pieces...)
		damage(archive[len(pieces[0]):][:sectorSize])
		got, err := listed(piped(t, codec.Encode(nil, archive)))
		if len(got) != 1 || err == nil || !strings.Contains(err.Error(), "header at byte 1024") {
			t.Errorf("%s: %d members, %v", name, len(got), err)
		}
	}
}

func TestDamageInASkippedMemberIsNotNoticed(t *testing.T) {
	const blockSize = 128 << 10
	small := storedMembers(t, files(40, 100_000)...)
	large := storedMembers(t, &tar.Header{Name: "large", Size: 4 * blockSize})[0]
	for _, c := range []struct {
		open   func(tester, []byte) Tar
		before [][]byte
	}{{piped, nil}, {seekable, nil}, {seekable, small}} { // after small members, the walk reads ahead into the large one
		archive := tarOf(slices.Concat(c.before, [][]byte{large, small[0]})...)
		stored := codec.Encode(nil, archive)
		stored[len(stored)-2*blockSize] ^= 1
		got, err := listed(c.open(t, stored))
		must(t, err)
		wantAsArchiveTar(t, archive, got)
		if _, err := extracted(c.open(t, stored), "large"); !errors.Is(err, codec.ErrCorrupt) {
			t.Errorf("the damaged member gave %v", err)
		}
	}
}

// A callCounter counts the calls of an Archive. Only a call for many blocks uses several threads.
type callCounter struct {
	Archive
	calls int
}

func (c *callCounter) WriteRange(w io.Writer, offset, n int64) (int64, error) {
	c.calls++
	return c.Archive.WriteRange(w, offset, n)
}

func TestReadsAheadAmongSmallMembersOnly(t *testing.T) {
	counter := &callCounter{Archive: seekable(t, codec.Encode(nil, tarOf(storedMembers(t, files(4000, 1000)...)...))).Archive}
	_, err := listed(Tar{Archive: counter})
	must(t, err)
	if counter.calls > 50 {
		t.Errorf("%d calls for 4000 small members", counter.calls)
	}
	if share := shareRead(t, codec.Encode(nil, tarOf(storedMembers(t, files(16, 1<<20)...)...)), nil); share > 0.15 {
		t.Errorf("read %.2f of an archive with a header in every eighth block", share)
	}
}

// shareRead lists an archive, or extracts the paths, and returns how much of it that has read.
func shareRead(t tester, stored []byte, paths []string) float64 {
	file := &countingFile{Reader: bytes.NewReader(stored)}
	z, err := codec.NewReaderAt(file, file.Size(), codec.WithConcurrency(1))
	must(t, err)
	archive := Tar{Archive: z, Index: FindIndex(io.NewSectionReader(file, 0, file.Size()))}
	if paths == nil {
		_, err = listed(archive)
	} else {
		_, err = Extract(io.Discard, archive, Request{Paths: paths})
	}
	must(t, err)
	return float64(file.read) / float64(len(stored))
}

func BenchmarkLargeMembers(b *testing.B) {
	var stored bytes.Buffer
	z := codec.NewWriter(&stored)
	for _, h := range files(64, 16<<20) {
		_, err := z.Write(storedMembers(b, h)[0])
		must(b, err)
	}
	_, err := z.Write(tarOf())
	must(b, errors.Join(err, z.Close()))
	for name, paths := range map[string][]string{"list": nil, "last": {"dir/63"}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(100*shareRead(b, stored.Bytes(), paths), "%read")
			}
		})
	}
}

// BenchmarkSmallMembers gives the share of a backup of Go's sources that is read, with its index and without.
func BenchmarkSmallMembers(b *testing.B) {
	root, err := exec.CommandContext(b.Context(), "go", "env", "GOROOT").Output()
	must(b, err)
	archive, err := exec.CommandContext(b.Context(), "tar", "-C", strings.TrimSpace(string(root)), "-cf", "-", "src").Output()
	must(b, err)
	stored, _ := compressed(b, archive, minIndexed, codec.WithLevel(8))
	bare := stored[:seekable(b, stored).Index.start]
	all, err := listed(seekable(b, stored))
	must(b, err)
	files := slices.DeleteFunc(all, func(m Member) bool { return m.Type != File })
	for b.Loop() {
		var shares []float64
		for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(files))[:150] {
			shares = append(shares, 100*shareRead(b, stored, []string{files[i].Name}))
		}
		b.ReportMetric(slices.Min(shares), "%one-least")
		b.ReportMetric(slices.Max(shares), "%one-most")
		b.ReportMetric(100*shareRead(b, stored, nil), "%list")
		b.ReportMetric(100*shareRead(b, bare, nil), "%list-bare")
		b.ReportMetric(100*float64(len(stored)-len(bare))/float64(len(bare)), "%index")
	}
}

func TestEscape(t *testing.T) {
	for name, want := range map[string]string{
		"plain é \"\ufffd": "plain é \"\ufffd", "a\nb\\": `a\nb\\`, "\x1b[2J\x7f": `\033[2J\177`, "\xff\u009b": `\377\302\233`,
	} {
		if got := Escape(name); got != want || unescape(got) != name {
			t.Errorf("%q is shown as %s, and read back as %q", name, got, unescape(got))
		}
	}
}

func TestModeText(t *testing.T) {
	for permissions, want := range map[uint32]string{0o644: "drw-r--r--", 0o7777: "drwsrwsrwt", 0o7000: "d--S--S--T"} {
		if got := (&Member{Type: Directory, Permissions: permissions}).modeText(); string(got) != want {
			t.Errorf("%o is shown as %s", permissions, got)
		}
	}
}

// sealed mends the checksums of a fuzzer's bytes, so that the other fields are reached.
func sealed(archive []byte) []byte {
	archive = slices.Clone(archive)
	for sector := range slices.Chunk(archive, sectorSize) {
		if len(sector) == sectorSize && bytes.HasPrefix(sector[magicOffset:], []byte("ustar")) {
			(*header)(sector).seal()
		}
	}
	return archive
}

// FuzzExtract takes any archive. Taking all members must keep them all.
func FuzzExtract(f *testing.F) {
	for seed := range 8 {
		h := drawnHeader.Example(seed)
		h.Size = min(h.Size, 600)
		f.Add(tarOf(storedMembers(f, h, files(1, 1)[0])...))
	}
	f.Fuzz(func(t *testing.T, archive []byte) {
		archive = sealed(archive)
		stored := codec.Encode(nil, archive)
		out, err := extracted(piped(t, stored), ".")
		if err == nil && len(out) > len(archive)+2*sectorSize {
			t.Fatalf("%d bytes became %d", len(archive), len(out))
		}
		before, listErr := listed(seekable(t, stored))
		if _, rescueErr := Rescue(io.Discard, sectionOf(stored), requestFor(".").Request); err == nil && rescueErr != nil {
			t.Fatal(rescueErr)
		}
		if err != nil {
			return
		}
		after, err := listed(piped(t, codec.Encode(nil, out)))
		if listErr != nil || err != nil || len(after) != len(before) {
			t.Fatalf("%d members became %d: %v, %v", len(before), len(after), listErr, err)
		}
	})
}

// GNU tar's own format keeps times where ustar has the first part of a long name.
func TestOnlyUstarHasANamePrefix(t *testing.T) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	must(t, errors.Join(w.WriteHeader(&tar.Header{Name: "file", Format: tar.FormatGNU, AccessTime: time.Unix(1e9, 0)}), w.Close()))
	if got, err := listed(piped(t, codec.Encode(nil, archive.Bytes()))); err != nil || !slices.Equal(namesOf(got), []string{"file"}) {
		t.Errorf("got %q, %v", namesOf(got), err)
	}
}
