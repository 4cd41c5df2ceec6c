// Package formats recognizes other programs' compressed files.
package formats

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/hzip/hzip/codec"
)

// suffixes lists the suffixes of archives, and of the formats that are compressed inside.
const suffixes = ` 7z aac ace apk arj avi avif br bz bz2 cab cpgz deb dmg docx ear epub flac flv gif gz gzip heic hzip
	jar jp2 jpeg jpg jxl lha lz lz4 lzh lzma lzo m4a m4v mkv mov mp3 mp4 mpeg mpg mz odp ods odt ogg ogv opus png
	pptx rar rpm s2 sz tbz tbz2 tgz tlz txz tzst war webm webp whl wma wmv woff woff2 xlsx xz z zip zipx zst zstd `

var isSuffix = sync.OnceValue(func() map[string]bool {
	set := map[string]bool{}
	for suffix := range strings.FieldsSeq(suffixes) {
		set["."+suffix] = true
	}
	return set
})

// NamesCompressed reports a name whose suffix says that the file will not shrink.
func NamesCompressed(name string) bool { return isSuffix()[strings.ToLower(filepath.Ext(name))] }

// StartSize is as much of a file as NotPlain looks at.
const StartSize = 10

// A format is another compressor's. Its program has the same name.
type format struct {
	name     string
	magic    string
	suffixes []string
}

var foreign = []format{
	{"gzip", "\x1f\x8b\x08", []string{".gz", ".tgz"}},
	{"zstd", "\x28\xb5\x2f\xfd", []string{".zst", ".zstd", ".tzst"}},
	{"xz", "\xfd7zXZ\x00", []string{".xz", ".txz"}},
	{"lz4", "\x04\x22\x4d\x18", []string{".lz4"}},
	{"bzip2", "BZh", []string{".bz2", ".tbz", ".tbz2"}},
}

func (f format) starts(data []byte) bool {
	if f.name == "bzip2" { // a text may start with its magic too. After a digit comes a block, or the end
		next := string(data[min(len("BZh9"), len(data)):min(StartSize, len(data))])
		if next != "1AY&SY" && next != "\x17rE8P\x90" {
			return false
		}
	}
	return bytes.HasPrefix(data, []byte(f.magic))
}

// NotPlain returns an error if a file with this start is another compressor's, in which
// a search would find nothing.
func NotPlain(start []byte) error {
	if name := ProgramFor("", start); name != "" {
		return &Error{name}
	}
	return nil
}

// ProgramFor returns the other compressor that reads a file, or "". The first bytes decide. If they
// are of no known format and are no text, the suffix does, so that damage at the start is reported.
func ProgramFor(name string, start []byte) string {
	for _, f := range foreign {
		if f.starts(start) {
			return f.name
		}
	}
	if bytes.HasPrefix(start, []byte(codec.Magic)) || !bytes.ContainsFunc(start, isBinary) {
		return ""
	}
	for _, f := range foreign {
		if slices.Contains(f.suffixes, strings.ToLower(filepath.Ext(name))) {
			return f.name
		}
	}
	return ""
}

// isBinary reports a control character that logs do not have.
func isBinary(r rune) bool { return r < ' ' && !strings.ContainsRune("\a\b\t\n\v\f\r\x1b", r) }

// An Error says that a file was not searched.
type Error struct{ format string }

func (e *Error) Error() string {
	return fmt.Sprintf("not searched: this looks like %s data (use hzipgrep, or pipe it through %[1]s -dc)", e.format)
}

// Guard returns a reader of r that fails with NotPlain's error. It judges by the first
// read, so that it never waits for more of a live stream.
func Guard(r io.Reader) io.Reader { return &guard{r: r} }

type guard struct {
	r      io.Reader
	judged bool
}

func (g *guard) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if !g.judged && n > 0 {
		g.judged = true
		if err := NotPlain(p[:min(n, StartSize)]); err != nil {
			return 0, err
		}
	}
	return n, err
}
