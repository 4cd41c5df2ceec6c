package members

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

func sectionOf(stored []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(stored), 0, int64(len(stored)))
}

// compressed gives the Indexer the plain bytes in uneven pieces, and reports whether it has added an index.
func compressed(t tester, plain []byte, smallest int64, options ...codec.Option) ([]byte, bool) {
	t.Helper()
	var stored bytes.Buffer
	x := NewIndexer(&stored)
	defer x.Close()
	x.smallest = smallest
	z := codec.NewWriter(x.Stored(), options...)
	for piece := range slices.Chunk(plain, 70_001) {
		_, err := io.MultiWriter(x, z).Write(piece)
		must(t, err)
	}
	must(t, z.Close())
	hasIndex, spoolErr, err := x.Finish()
	must(t, errors.Join(spoolErr, err))
	return stored.Bytes(), hasIndex
}

// withIndex gives even a small archive an index.
func withIndex(t tester, archive []byte) []byte {
	t.Helper()
	stored, hasIndex := compressed(t, archive, 0)
	if !hasIndex || seekable(t, stored).Index == nil {
		t.Fatal("there is no index")
	}
	return stored
}

// inEveryWay opens an archive with an index and without, from a file and from a pipe.
func inEveryWay(t tester, archive []byte) (ways []func() Tar) {
	for _, stored := range [][]byte{withIndex(t, archive), codec.Encode(nil, archive)} {
		for _, open := range openers {
			ways = append(ways, func() Tar { return open(t, stored) })
		}
	}
	return ways
}

func TestOnlyAWholeLargeArchiveGetsAnIndex(t *testing.T) {
	members := slices.Concat(storedMembers(t, files(3, 1000)...)...)
	padding := make([]byte, minIndexed-len(members))
	for name, c := range map[string]struct {
		plain    []byte
		smallest int64
		want     bool
	}{
		"large enough":          {slices.Concat(members, padding), minIndexed, true},
		"too small":             {slices.Concat(members, padding[1:]), minIndexed, false},
		"without an end marker": {members, 0, true},
		"cut":                   {members[:len(members)-1], 0, false},
		"followed by text":      {append(tarOf(members), "text"...), 0, false},
		"a header, then text":   {slices.Concat(members, contents(9000)), 0, false},
		"zeros":                 {tarOf(), 0, false},
		"no archive":            {contents(9000), 0, false},
		"a link with data":      {tarOf(linkWithSize(t, 5), contents(sectorSize), members), 0, false},
	} {
		stored, hasIndex := compressed(t, c.plain, c.smallest)
		if hasIndex != c.want || !hasIndex && !bytes.Equal(stored, codec.Encode(nil, c.plain)) {
			t.Errorf("%s: an index was added: %v", name, hasIndex)
		}
		if got, err := codec.Decode(nil, stored, codec.WithAttachmentChecks()); err != nil || !bytes.Equal(got, c.plain) {
			t.Errorf("%s: other bytes come back, or %v", name, err)
		}
	}
}

func TestAnIndexSparesReading(t *testing.T) {
	stored := withIndex(t, tarOf(storedMembers(t, files(1000, 10_000)...)...))
	if list, one := shareRead(t, stored, nil), shareRead(t, stored, []string{"dir/500"}); list > 0.01 || one > 0.04 {
		t.Errorf("listing has read %.3f, and one member %.3f", list, one)
	}
}

// The index of these members has several blocks, so damage can show after some of it has been used.
func TestADamagedIndexCostsOnlyTime(t *testing.T) {
	pieces := storedMembers(t, files(5000, 1)...)
	stored := withIndex(t, tarOf(pieces...))
	start := int(seekable(t, stored).Index.start)
	places := []int{start + attachment.HeadSize, start + attachment.HeadSize + 9, start + attachment.HeadSize + 17, start + 9, len(stored) - 1}
	for at := start + 40; at < len(stored); at += (len(stored) - start) / 7 {
		places = append(places, at)
	}
	for _, at := range places {
		damaged := slices.Clone(stored)
		damaged[at] ^= 1
		for _, open := range openers {
			if at == len(stored)-1 { // the file cannot be read from its end
				open = piped
			}
			got, listErr := listed(open(t, damaged))
			out, err := extracted(open(t, damaged), "dir/7", "dir/4999")
			if listErr != nil || err != nil || len(got) != len(pieces) || !bytes.Equal(out, tarOf(pieces[7], pieces[4999])) {
				t.Fatalf("with byte %d of the index damaged: %d members, %v, %v", at-start, len(got), listErr, err)
			}
		}
	}
}

func TestAStaleIndexIsNotUsed(t *testing.T) {
	headers := files(3, 1000)
	stored := withIndex(t, tarOf(storedMembers(t, headers...)...))
	start := seekable(t, stored).Index.start
	headers[0].Name, headers[1].Name = headers[1].Name, headers[0].Name
	other := codec.Encode(nil, tarOf(storedMembers(t, headers...)...))
	if len(other) != int(start) {
		t.Fatalf("the archives take %d and %d bytes", len(other), start)
	}
	for name, stale := range map[string][]byte{
		"behind another archive of its size": slices.Concat(other, stored[start:]),
		"joined to an earlier archive":       slices.Concat(other, stored),
		"joined to an empty stream":          slices.Concat(codec.Encode(nil, nil), stored),
		"before a later archive":             slices.Concat(stored, other),
	} {
		if seekable(t, stale).Index != nil {
			t.Errorf("an index %s is used", name)
		}
	}
	if seekable(t, append(stored, make([]byte, 10_000)...)).Index == nil {
		t.Error("an index before padding is not used")
	}
}

// Only a forged index can pass for another archive's.
func TestAWrongIndexNeverGivesAWrongMember(t *testing.T) {
	headers := files(3, 1000)
	wrong := withIndex(t, tarOf(storedMembers(t, headers...)...))
	headers[1].Name, headers[2].Name = headers[2].Name, headers[1].Name
	pieces := storedMembers(t, headers...)
	open := func() Tar {
		return Tar{Archive: seekable(t, codec.Encode(nil, tarOf(pieces...))).Archive, Index: seekable(t, wrong).Index}
	}
	if out, err := extracted(open(), "dir/1"); err != nil || !bytes.Equal(out, tarOf(pieces[2])) {
		t.Errorf("got %d bytes, %v", len(out), err)
	}
	out, err := extracted(open(), "dir")
	if err == nil || !strings.Contains(err.Error(), "index does not match") || !bytes.Equal(out, append(pieces[0], unfinishedHeader()...)) {
		t.Errorf("after the first member, got %d bytes, %v", len(out), err)
	}
}

func TestAnIndexWithMembersBeyondTheEndIsStale(t *testing.T) {
	pieces := storedMembers(t, files(3, 1000)...)
	longer := seekable(t, withIndex(t, tarOf(pieces...))).Index
	_, err := extracted(Tar{Archive: seekable(t, codec.Encode(nil, tarOf(pieces[:2]...))).Archive, Index: longer}, "dir/2")
	if err == nil || !strings.Contains(err.Error(), "dir/2") {
		t.Errorf("got %v", err)
	}
}

func TestSearchingWarnsOnlyOfHardLinks(t *testing.T) {
	archive := tarOf(storedMembers(t,
		&tar.Header{Name: "dir/", Typeflag: tar.TypeDir},
		&tar.Header{Name: "dir/soft", Typeflag: tar.TypeSymlink, Linkname: "elsewhere"},
		&tar.Header{Name: "dir/hard", Typeflag: tar.TypeLink, Linkname: "elsewhere"},
	)...)
	var warnings []error
	request := Request{Paths: []string{"dir"}, Warn: func(err error) { warnings = append(warnings, err) }}
	err := EachFile(seekable(t, codec.Encode(nil, archive)), request, nil)
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "dir/hard") {
		t.Errorf("got %v, and the warnings %v", err, warnings)
	}
}

func TestGapsKeepTheFirstDamage(t *testing.T) {
	var g gaps
	g.add(codec.Gap{InputOffset: 10})
	g.add(codec.Gap{InputOffset: 20})
	if g.firstDamage != 10 {
		t.Errorf("it is at %d", g.firstDamage)
	}
}

// FuzzIndex takes any bytes as an index's headers. Whatever is written must be the archive's own members.
func FuzzIndex(f *testing.F) {
	pieces := storedMembers(f, files(3, 600)...)
	stored := codec.Encode(nil, tarOf(pieces...))
	f.Add(slices.Concat(pieces[0][:sectorSize], pieces[1][:sectorSize], pieces[2][:sectorSize]))
	f.Add(pieces[1])
	f.Fuzz(func(t *testing.T, headers []byte) {
		archive := seekable(t, stored)
		archive.Index = &Index{headers: bytes.NewReader(codec.Encode(nil, sealed(headers)))}
		if out, err := extracted(archive, "dir/1"); err == nil && !bytes.HasSuffix(out, tarOf(pieces[1])) {
			t.Fatalf("got %q", out)
		}
	})
}
