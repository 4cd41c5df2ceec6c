package members

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
)

// withData returns a header of any type, and its data.
func withData(flag byte, name, data string) []byte {
	var h header
	copy(h.name(), name)
	copy(h.size(), fmt.Sprintf("%011o", len(data)))
	h[flagOffset] = flag
	copy(h[magicOffset:], ustarMagic+"00")
	h.seal()
	return slices.Concat(h[:], []byte(data), make([]byte, padded(int64(len(data)))-int64(len(data))))
}

func paxEntryOf(key, value string) string {
	size := len(key) + len(value) + len(" =\n")
	digits := len(fmt.Sprint(size + len(fmt.Sprint(size))))
	return fmt.Sprintf("%d %s=%s\n", size+digits, key, value)
}

// linkWithSize returns only the header.
func linkWithSize(t tester, size int64) []byte {
	var link bytes.Buffer
	must(t, tar.NewWriter(&link).WriteHeader(&tar.Header{Typeflag: tar.TypeLink, Name: "link", Linkname: "dir/0", Size: size}))
	return link.Bytes()
}

func wantNames(t *testing.T, archive []byte, want ...string) {
	t.Helper()
	for _, open := range openers {
		stored := codec.Encode(nil, archive)
		got, listErr := listed(open(t, stored))
		out, err := extracted(open(t, stored), ".")
		if listErr != nil || err != nil || !slices.Equal(namesOf(got), want) || !bytes.Equal(out, archive) {
			t.Errorf("listed %.99q, %v; extracted %d bytes of %d, %v", namesOf(got), listErr, len(out), len(archive), err)
		}
	}
}

func TestAHardLinkWithASizeMayHaveData(t *testing.T) {
	pieces := storedMembers(t, files(2, 5)...)
	paxSize := withData(flagPax, "pax", paxEntryOf("size", "512"))
	wantNames(t, tarOf(pieces[0], linkWithSize(t, 5), contents(sectorSize), pieces[1]), "dir/0", "link", "dir/1")
	wantNames(t, tarOf(pieces[0], linkWithSize(t, 5), pieces[1]), "dir/0", "link", "dir/1")
	wantNames(t, tarOf(pieces[0], linkWithSize(t, 5000)), "dir/0", "link")
	wantNames(t, tarOf(pieces[0], paxSize, linkWithSize(t, 0), make([]byte, sectorSize), pieces[1]), "dir/0", "link", "dir/1")
}

func TestHugeExtendedHeadersHideNoMember(t *testing.T) {
	entries := paxEntryOf("GNU.dumpdir", strings.Repeat("Ya long name\x00", largestValue/12)) + paxEntryOf("path", "folder")
	wantNames(t, tarOf(withData(flagPax, "pax", entries), withData(flagDirectory, "f", ""), withData(flagFile, "last", "")), "folder", "last")

	long := tarOf(withData(flagLongName, "", strings.Repeat("n", largestValue+1)), withData(flagFile, "n", ""))
	if _, err := listed(piped(t, codec.Encode(nil, long))); err == nil || !strings.Contains(err.Error(), "exceeds 16 MiB") {
		t.Errorf("an endless name gives %v", err)
	}
}

func TestMalformedPaxEntries(t *testing.T) {
	file := withData(flagFile, "file", "")
	for _, entries := range []string{"x path=a\n", "7 path=a\n", "99 path=a\n", "9 path=ab", "9 pathab\n", "-1 a=\n", "10 size=x\n"} {
		if _, err := listed(piped(t, codec.Encode(nil, tarOf(file, withData(flagPax, "pax", entries), file)))); err == nil {
			t.Errorf("%q is taken", entries)
		}
	}
	wantNames(t, tarOf(withData(flagPax, "pax", paxEntryOf(strings.Repeat("key", 40), "a")+"\x00\x00"), file), "file")
}

func TestADevicesNumbersAreShown(t *testing.T) {
	device := &tar.Header{Typeflag: tar.TypeChar, Name: "null", Devmajor: 1, Devminor: 3}
	got, err := listed(piped(t, codec.Encode(nil, tarOf(storedMembers(t, device)...))))
	must(t, err)
	if line := string(got[0].AppendDetails(nil)); !strings.Contains(line, " 1,3 ") {
		t.Error(line)
	}
}

func TestDataAfterTheEndIsReadOnlyOnRequest(t *testing.T) {
	pieces := storedMembers(t, files(2, 5)...)
	stored := slices.Concat(withIndex(t, tarOf(pieces[0])), withIndex(t, tarOf(pieces[1])))
	for _, open := range openers {
		for ignoreZeros, want := range map[bool][]string{false: {"dir/0"}, true: {"dir/0", "dir/1"}} {
			r := requestFor()
			r.IgnoreZeros = ignoreZeros
			got, err := r.list(open(t, stored))
			var text strings.Builder
			must(t, ListJSON(&text, open(t, stored), r.Request, "a"))
			if err != nil || !slices.Equal(namesOf(got), want) || (r.warnings == nil) != ignoreZeros || strings.Contains(text.String(), `"complete":true`) != ignoreZeros {
				t.Errorf("listed %q, %v, with the warnings %q, and as JSON %s", namesOf(got), err, r.warnings, &text)
			}
		}
	}
	if _, err := listed(piped(t, stored[:len(stored)-1])); err == nil {
		t.Error("a cut behind the end is not noticed")
	}
}

// Any work on the whole name for each member would allocate gigabytes.
func TestALongGlobalNameIsWorkedOnOnce(t *testing.T) {
	long := strings.Repeat("a//", 100_000)
	global := withData(flagPaxGlobal, "pax", paxEntryOf("path", long)+paxEntryOf("mtime", "1."+long))
	stored := codec.Encode(nil, tarOf(global, bytes.Repeat(withData(flagFile, "file", ""), 2000)))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Extract(io.Discard, seekable(t, stored), Request{Paths: strings.Split("a b c d e f g h i", " ")})
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 64<<20 || err == nil {
		t.Errorf("%d bytes were allocated: %v", used, err)
	}
}
