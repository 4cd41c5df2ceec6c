package codec_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/reference"
)

const goldenDir = "../testdata"

// A goldenFile is a row of a manifest: a file, what it must give, and why.
type goldenFile struct {
	name, want, reason string
	stream             []byte
}

// goldenFiles reads a set, and checks that its manifest lists all of it.
func goldenFiles(t testing.TB, set string) (files []goldenFile) {
	manifest, err := os.ReadFile(filepath.Join(goldenDir, set+".tsv"))
	must(t, err)
	for row := range strings.Lines(string(manifest)) {
		fields := strings.Split(strings.TrimSpace(row), "\t")
		stream, err := os.ReadFile(filepath.Join(goldenDir, set, fields[0]))
		must(t, err)
		files = append(files, goldenFile{fields[0], fields[1], fields[2], stream})
	}
	if present, err := os.ReadDir(filepath.Join(goldenDir, set)); len(present) != len(files) || len(files) == 0 {
		t.Fatalf("%s has %d files and lists %d: %v", set, len(present), len(files), err)
	}
	return files
}

func digest(plain []byte) string { return fmt.Sprintf("%x", sha256.Sum256(plain)) }

func TestGoldenFilesOpen(t *testing.T) {
	for _, f := range goldenFiles(t, "accept") {
		t.Run(f.name, func(t *testing.T) {
			plain, err := reference.Decode(f.stream)
			must(t, err)
			if digest(plain) != f.want {
				t.Fatalf("the reference gives other bytes for %s", f.reason)
			}
			checkStream(t, f.stream, plain)
		})
	}
}

func TestGoldenFilesAreRejected(t *testing.T) {
	kinds := map[string]error{"header": codec.ErrHeader, "corrupt": codec.ErrCorrupt, "cut": io.ErrUnexpectedEOF}
	for _, f := range goldenFiles(t, "reject") {
		t.Run(f.name, func(t *testing.T) {
			intact, err := reference.Decode(f.stream)
			if err == nil {
				t.Errorf("the reference accepts %s", f.reason)
			}
			for _, path := range sequentialPaths {
				got, err := path.read(f.stream)
				wantBytes(t, got, intact)
				if !errors.Is(err, kinds[f.want]) || err == nil {
					t.Errorf("%s of %s: got %v, want %s", path.name, f.reason, err, f.want)
				}
			}
			// Whatever sizes the file claims, refusing it takes little.
			if used := allocatedBy(func() { checkAnyInput(t, f.stream) }); used > 64<<20 {
				t.Errorf("%d bytes were allocated", used)
			}
		})
	}
}

// workedExample returns the bytes of a listing in the format's specification.
func workedExample(t *testing.T, name string) (listed []byte) {
	page, err := os.ReadFile("../docs/format.md")
	must(t, err)
	_, example, _ := bytes.Cut(page, []byte("```"+name+"\n"))
	example, _, _ = bytes.Cut(example, []byte("```"))
	for line := range bytes.Lines(example) {
		hex, _, _ := bytes.Cut(line, []byte("  "))
		var field []byte
		_, err := fmt.Sscanf(strings.ReplaceAll(string(hex), " ", ""), "%X", &field)
		must(t, err)
		listed = append(listed, field...)
	}
	return listed
}

func TestTheFormatsWorkedExamples(t *testing.T) {
	stream, plain := workedExample(t, "hzip"), []byte("abracadabraabracadabra")
	checkStream(t, stream, plain)
	wantBytes(t, codec.Encode(nil, plain), stream)

	const fish = "one fish, two fish, red fish, !!!!!!!!!!"
	checkStream(t, forge(block.LZ, fish, string(workedExample(t, "lz"))), []byte(fish))
	pairs := []byte{10, 12, 13, 15, 16, 18, 19, 21, 22, 24, 25, 27, 28, 30, 31, 33, 34, 35, 37, 39, 40, 42, 43, 45}
	checkStream(t, forge(block.Predicted, string(pairs), string(workedExample(t, "predicted"))), pairs)
	var tenths []byte
	for _, x := range []float64{0.1, 0.2, math.Nextafter(0.3, 1), 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, math.Float64frombits(0x7FF8 << 48), 1.1, 1.2} {
		tenths = binary.LittleEndian.AppendUint64(tenths, math.Float64bits(x))
	}
	checkStream(t, forge(block.Scaled, string(tenths), string(workedExample(t, "scaled"))), tenths)
	readings := slices.Repeat([]byte{0x18, 0xFC}, 20)
	copy(readings[2*3:], "\x07\x00\x09\x00")
	copy(readings[2*17:], "\x08\x00")
	checkStream(t, forge(block.Masked, "#"+string(readings), string(workedExample(t, "masked"))), append([]byte("#"), readings...))
	const words = "the quick brown fox jumps"
	twice := words + strings.Repeat(".", blockSize) + words + "!"
	checkStream(t, forge(block.Long, twice, string(workedExample(t, "long"))), []byte(twice))
}
