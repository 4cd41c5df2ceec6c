package codec_test

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
)

// checkSearch compares all three searches with naive ones.
func checkSearch(t tester, open func() *codec.Reader, plain, pattern []byte) {
	var want, got []int64
	for i := range plain {
		if bytes.HasPrefix(plain[i:], pattern) {
			want = append(want, int64(i))
		}
	}
	listed, err := open().Search(pattern, func(offset int64) error { got = append(got, offset); return nil })
	must(t, err)
	counted, err := open().Search(pattern, nil)
	must(t, err)
	if !slices.Equal(got, want) || listed != int64(len(want)) || counted != listed {
		t.Fatalf("found %d, listed %d and counted %d; want %d", len(got), listed, counted, len(want))
	}
	if bytes.Contains(pattern, []byte("\n")) {
		return
	}

	var lines [][]byte
	wantLines := slices.DeleteFunc(bytes.Split(plain, []byte("\n")), func(l []byte) bool { return !bytes.Contains(l, pattern) })
	listed, err = open().SearchLines(pattern, func(l []byte) error { lines = append(lines, bytes.Clone(l)); return nil })
	must(t, err)
	if !slices.EqualFunc(lines, wantLines, bytes.Equal) || listed != int64(len(lines)) {
		t.Fatalf("got %d lines and counted %d; want %d", len(lines), listed, len(wantLines))
	}
}

// blockByBlock keeps small blocks from being searched in one piece.
func blockByBlock(stream []byte) *codec.Reader {
	r := bytes.NewReader(stream)
	return codec.NewReader(readerFunc(func(p []byte) (int, error) { return r.Read(p[:min(len(p), 7)]) }))
}

func TestSearchAcrossSmallBlocksAndFrames(t *testing.T) {
	letter := rapid.SampledFrom([]byte("aaaab\n\x00"))
	for range 10 {
		rapid.Check(t, func(t *rapid.T) {
			plain := bytes.Repeat(rapid.SliceOf(letter).Draw(t, "plain"), rapid.IntRange(1, 30).Draw(t, "times"))
			stream := drawStream(t, plain)
			pattern := rapid.SliceOfN(letter, 1, 8).Draw(t, "pattern")
			checkSearch(t, func() *codec.Reader { return blockByBlock(stream) }, plain, pattern)
		})
	}
}

func TestSearchInParallel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := append(drawPlain(t, 3*blockSize), '.')
		at := max(min(blockSize-rapid.IntRange(0, 10).Draw(t, "before the seam"), len(plain)-20), 0)
		pattern := plain[at:min(at+rapid.SampledFrom([]int{1, 2, 5, 70, 2000}).Draw(t, "length"), len(plain))]
		stream := codec.Encode(nil, plain)
		checkSearch(t, func() *codec.Reader {
			return codec.NewReader(bytes.NewReader(stream), codec.WithConcurrency(3))
		}, plain, pattern)
	})
}

// A quadratic search would take hours here.
func TestSearchForLongRepeats(t *testing.T) {
	const size = 8 << 20
	stream := codec.Encode(nil, bytes.Repeat([]byte("a"), size))
	half := bytes.Repeat([]byte("a"), 150000)
	for want, pattern := range map[int64][]byte{size - 150000 + 1: half, 0: slices.Concat(half, []byte("b"), half)} {
		if got, err := codec.NewReader(bytes.NewReader(stream)).Search(pattern, nil); got != want || err != nil {
			t.Errorf("got %d, %v; want %d", got, err, want)
		}
	}
}

func TestSearchLinesLimitsOnlyMatchingLines(t *testing.T) {
	const limit = 16 << 20
	stream := codec.Encode(nil, slices.Concat(make([]byte, limit), []byte("x\ny"), make([]byte, limit-1)))
	_, err := codec.NewReader(bytes.NewReader(stream)).SearchLines([]byte("x"), nil)
	wantError(t, err, codec.ErrTooLarge)
	if n, err := codec.NewReader(bytes.NewReader(stream)).SearchLines([]byte("y"), nil); n != 1 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestSearchErrors(t *testing.T) {
	stream := codec.Encode(nil, []byte("abc\nabc"))
	open := func(n int) *codec.Reader { return codec.NewReader(bytes.NewReader(stream[:len(stream)-n])) }
	_, err := open(0).Search([]byte("b"), func(int64) error { return errBroken })
	wantError(t, err, errBroken)
	_, err = open(1).Search([]byte("b"), nil)
	wantError(t, err, io.ErrUnexpectedEOF)
	_, empty := open(0).Search(nil, nil)
	_, newline := open(0).SearchLines([]byte("c\na"), nil)
	if empty == nil || newline == nil {
		t.Errorf("bad patterns gave %v and %v", empty, newline)
	}
}
