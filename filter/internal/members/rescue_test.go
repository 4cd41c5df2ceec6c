package members

import (
	"archive/tar"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
)

// A damagedTar is an archive in small blocks, some of which are damaged.
type damagedTar struct {
	stored []byte
	isLost []bool // for each plain byte
}

func damage(t tester, archive []byte, blockSize int, hasIndex bool, blocks ...int) damagedTar {
	var stored bytes.Buffer
	x := NewIndexer(&stored)
	defer x.Close()
	x.smallest = 0
	z := codec.NewWriter(x.Stored())
	var ends []int
	for block := range slices.Chunk(archive, blockSize) {
		_, _ = x.Write(block) // it never fails
		_, _ = z.Write(block) // Flush repeats an error
		must(t, z.Flush())
		ends = append(ends, stored.Len())
	}
	must(t, z.Close())
	if hasIndex {
		_, _, err := x.Finish()
		must(t, err)
	}
	d := damagedTar{stored: stored.Bytes(), isLost: make([]bool, len(archive))}
	for _, block := range blocks {
		block %= len(ends)
		if !d.isLost[block*blockSize] {
			d.stored[ends[block]-1] ^= 1
		}
		for at := block * blockSize; at < min((block+1)*blockSize, len(archive)); at++ {
			d.isLost[at] = true
		}
	}
	return d
}

func rescued(t tester, stored []byte, paths ...string) (out []byte, failures string) {
	t.Helper()
	var output bytes.Buffer
	r := requestFor(paths...)
	if _, err := Rescue(&output, sectionOf(stored), r.Request); err != nil && !strings.Contains(err.Error(), "not found") {
		t.Fatal(err)
	}
	return output.Bytes(), strings.Join(r.failures, "\n") + "\n"
}

// The rule: the output has only whole members. With an index it has all that are intact, and each other is named.
// Without one, an intact member may be left out only if it is named, and the message says what is unknown.
func TestRescueKeepsTheIntactMembersAndNoOthers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		headers := rapid.SliceOfN(drawnHeader, 1, 30).Draw(t, "headers")
		for i, h := range headers {
			h.Name = fmt.Sprintf("%02d/%s", i, h.Name)
			h.Size = min(h.Size, 3000)
		}
		pieces := storedMembers(t, headers...)
		hasIndex := rapid.Bool().Draw(t, "index")
		blockSize := rapid.SampledFrom([]int{512, 1000, 4096}).Draw(t, "block size")
		d := damage(t, tarOf(pieces...), blockSize, hasIndex, rapid.SliceOfN(rapid.IntRange(0, 99), 1, 4).Draw(t, "damaged blocks")...)
		out, failures := rescued(t, d.stored, ".")
		isLost := d.isLost
		for i, piece := range pieces {
			isIntact := !slices.Contains(isLost[:len(piece)], true)
			isLost = isLost[len(piece):]
			var isWritten bool
			out, isWritten = bytes.CutPrefix(out, piece)
			isNamed := strings.Contains(failures, fmt.Sprintf(": %02d", i))
			isUnknown := !hasIndex && !isIntact && strings.Contains(failures, "names are unknown")
			if isWritten && (!isIntact || isNamed) || !isWritten && !isNamed && !isUnknown || hasIndex && isWritten != isIntact {
				t.Fatalf("member %d: intact %v, written %v, with the messages\n%s", i, isIntact, isWritten, failures)
			}
		}
		if !bytes.Equal(out, tarOf()) {
			t.Fatalf("the output ends in %q", out)
		}
	})
}

func TestRescueLeavesOutALinkToALostFile(t *testing.T) {
	link := func(name, target string) *tar.Header {
		return &tar.Header{Typeflag: tar.TypeLink, Name: name, Linkname: target}
	}
	pieces := storedMembers(t, append(files(2, 1000), link("bad", "dir/0"), link("good", "./dir/1"))...)
	for _, hasIndex := range []bool{false, true} {
		out, failures := rescued(t, damage(t, tarOf(pieces...), sectorSize, hasIndex, 1).stored, ".")
		if !bytes.Equal(out, tarOf(pieces[1], pieces[3])) || !strings.Contains(failures, "damaged: dir/0\n") || !strings.Contains(failures, "lost member: bad\n") {
			t.Errorf("%d bytes, with the messages\n%s", len(out), failures)
		}
	}
}

func TestRescueFindsHeadersBehindAGapOfUnknownSize(t *testing.T) {
	pieces := storedMembers(t, files(8, 3000)...)
	archive := tarOf(pieces...)
	torn := codec.Encode(nil, archive[5001:9001])
	stored := slices.Concat(codec.Encode(nil, archive[:5001]), torn[:99], codec.Encode(nil, archive[9001:]))
	if out, failures := rescued(t, stored, "dir"); !bytes.Equal(out, tarOf(slices.Concat(pieces[:1], pieces[3:])...)) || !strings.Contains(failures, "damaged: dir/1\n") {
		t.Errorf("%d bytes, with the messages\n%s", len(out), failures)
	}
	cut := damage(t, archive, 4096, false).stored
	if out, failures := rescued(t, cut[:len(cut)/3], "dir"); !bytes.Equal(out, tarOf(pieces[:2]...)) || !strings.Contains(failures, "damaged: dir/2\n") {
		t.Errorf("a cut archive gives %d bytes, with the messages\n%s", len(out), failures)
	}
}

func TestRescueGoesOnAfterAnArchiveInALostMember(t *testing.T) {
	inner := string(tarOf(withData(flagFile, "inner", "text")))
	last := withData(flagFile, "last", "text")
	archive := tarOf(withData(flagFile, "outer", string(contents(sectorSize))+inner+"and more"), last)
	if out, failures := rescued(t, damage(t, archive, sectorSize, false, 0).stored, "."); !bytes.HasSuffix(out, tarOf(last)) || !strings.Contains(failures, "may pass for members") {
		t.Errorf("%d bytes, with the messages\n%s", len(out), failures)
	}
}

func TestSnifferKnowsATarWhoseStartIsLost(t *testing.T) {
	member, zeros := withData(flagFile, "file", ""), make([]byte, 5*sectorSize)
	for want, data := range map[bool][][]byte{
		true:  {member, slices.Concat(zeros, contents(sectorSize), member)},
		false: {zeros, slices.Concat(contents(sectorSize), member)},
	} {
		for _, data := range data {
			var s Sniffer
			for piece := range slices.Chunk(data, 300) {
				_, _ = s.Write(piece) // it never fails
			}
			if s.IsTar() != want {
				t.Errorf("%d bytes are a tar: %v", len(data), s.IsTar())
			}
		}
	}
}
