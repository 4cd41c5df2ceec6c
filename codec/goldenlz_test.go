package codec_test

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

// lzStreams is an LZ payload, taken apart.
type lzStreams struct{ literals, tokens, lengths, low, high, extras string }

// payload takes the tops for a far part, or none.
func (s lzStreams) payload(tops ...string) string {
	var payload []byte
	for _, counted := range append([]string{s.literals, s.tokens, s.low}, tops...) {
		payload = binary.AppendUvarint(payload, uint64(len(counted)))
	}
	for _, stream := range append([]string{s.literals, s.tokens, s.lengths, s.low, s.high}, tops...) {
		payload = append(payload, 0)
		if stream != "" {
			payload = append(append(payload, 0), stream...)
		}
	}
	return string(payload) + s.extras
}

func (s lzStreams) forge(plain string) []byte { return forge(block.LZ, plain, s.payload()) }

func lzToAccept() (files []goldenFile) {
	add := func(name, reason, plain string, stream []byte) {
		files = append(files, goldenFile{"lz-" + name, digest([]byte(plain)), reason, stream})
	}
	encode := func(name, reason string, plain []byte, level int) {
		add(name, reason, string(plain), codec.Encode(nil, plain, codec.WithLevel(level)))
	}
	encode("greedy", "coded streams", synth.Prose(9000, 1), 7)
	encode("priced", "short matches at recent offsets", synth.Log(20000, 1), 9)
	var periods []byte
	for period := 1; period < 70; period++ {
		periods = append(periods, synth.NearCopies(3*period+40, uint64(period), period, 1<<30)...)
	}
	encode("periods", "copies that overlap themselves", periods, 8)
	apart := synth.Noise(300, 1)
	encode("far", "an offset that spans a full block", slices.Concat(apart, make([]byte, blockSize-600), apart), 9)

	build := func(name, reason, plain string, s lzStreams) { add(name, reason, plain, s.forge(plain)) }
	build("first-offsets", "the two offsets that a block starts with", strings.Repeat("abcd", 10)+strings.Repeat("d", 30),
		lzStreams{"abcd", "\x13\x03", "\x22\x1c", "", "", ""})
	many := string(synth.Noise(63, 1))
	build("extras", "both extras in one match, and extras of 0", many+"x"+strings.Repeat("x", 257+200)+many+strings.Repeat(many[62:], 257),
		lzStreams{many + "x" + many, "\xfe\xfe", "\xff\xff", "", "", "\x01\xc8\x01\x00\x00"})
	build("offset-65536", "a far offset of no low or high bits", "ab"+strings.Repeat("c", 65534)+"ab.",
		lzStreams{"abc.", "\x0e\x01", "\xff\x00", "\x00", "\x00", "\xfc\xfd\x03"})
	add("no-matches", "literals alone", abs+abs, forge(block.LZ, abs+abs, "\x28\x00\x00\x00\x02"+table+"\xaa\xaa\xaa\xaa\xaa\x00\x00\x00\x00"))
	return files
}

func lzToReject(t *testing.T) (files []goldenFile) {
	// Long blocks are decoded by the kernels, and their last matches by other code.
	plain := strings.Repeat("ab", 200)
	good := lzStreams{"ab", "\x08\x02\x02", "\x08\xff\x00", "\x02", "\x00", "\x81\x01"}
	checkStream(t, good.forge(plain), []byte(plain))
	change := func(name, reason string, edit func(s *lzStreams)) {
		s := good
		edit(&s)
		files = append(files, goldenFile{"lz-" + name, "corrupt", reason, s.forge(plain)})
	}
	change("offset-before", "an offset one byte before the block", func(s *lzStreams) { s.low = "\x03" })
	change("offset-far", "a far offset before the block", func(s *lzStreams) { s.tokens = "\x09\x02\x02" })
	change("offset-zero", "an offset of 0", func(s *lzStreams) { s.low = "\x00" })
	change("offset-first", "the first second offset, before the block", func(s *lzStreams) { s.tokens, s.low, s.high = "\x0b\x02\x02", "", "" })
	change("offset-last", "a last match that starts before the block", func(s *lzStreams) { s.tokens, s.low, s.high = "\x08\x02\x00", "\x02\x90", "\x00\x01" })
	change("length-past", "a match one byte past the block", func(s *lzStreams) { s.lengths = "\x08\xff\x01" })
	change("length-huge", "an extra far past the block", func(s *lzStreams) { s.extras = "\xff\xff\x7f" })
	change("block-short", "matches that do not fill the block", func(s *lzStreams) { s.extras = "\x7f" })
	change("literals-short", "a match with more literals than there are", func(s *lzStreams) { s.literals = "a" })
	change("literals-left-over", "a literal too many", func(s *lzStreams) { s.literals = "aba" })
	change("offsets-short", "a match without its offset", func(s *lzStreams) { s.tokens = "\x08\x02\x00" })
	change("offsets-left-over", "an offset too many", func(s *lzStreams) { s.low, s.high = "\x02\x02", "\x00\x00" })
	change("extras-short", "a match without its extra", func(s *lzStreams) { s.extras = "" })
	change("extras-left-over", "an extra too many", func(s *lzStreams) { s.extras += "\x00" })
	change("extras-varint", "an extra that is not in its shortest form", func(s *lzStreams) { s.extras = "\x81\x81\x00" })
	change("count-offsets", "more offsets than matches", func(s *lzStreams) { s.low, s.high = "\x02\x02\x02\x02", "\x00\x00\x00\x00" })
	return append(files,
		goldenFile{"lz-count-matches", "corrupt", "more matches than fit in the block", forge(block.LZ, plain, "\x02\xff\xff\x7f\x00\x00\x00ab\x00\x01\x02\x00\x01\x00\x00\x00")},
		goldenFile{"lz-stream-missing", "corrupt", "no sequence for an empty stream", forge(block.LZ, abs+abs, "\x28\x00\x00\x00\x02"+table+"\xaa\xaa\xaa\xaa\xaa\x00\x00\x00")})
}
