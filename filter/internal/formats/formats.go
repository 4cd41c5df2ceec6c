// Package formats recognizes other programs' compressed files.
package formats

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"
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

// NotPlain returns an error if a file with this start is another compressor's, in which
// a search would find nothing.
func NotPlain(start []byte) error {
	const bzip2Block = "1AY&SY" // after "BZh" and a digit, with which a text may start too
	var name string
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b\x08")):
		name = "gzip"
	case bytes.HasPrefix(start, []byte("\x28\xb5\x2f\xfd")):
		name = "zstd"
	case bytes.HasPrefix(start, []byte("\xfd7zXZ\x00")):
		name = "xz"
	case bytes.HasPrefix(start, []byte("\x04\x22\x4d\x18")):
		name = "lz4"
	case bytes.HasPrefix(start, []byte("BZh")) && bytes.Index(start, []byte(bzip2Block)) == len("BZh9"):
		name = "bzip2"
	default:
		return nil
	}
	return &Error{name}
}

// An Error says that a file was not searched.
type Error struct{ format string }

func (e *Error) Error() string {
	return fmt.Sprintf("not searched: this looks like %s data (pipe it through %[1]s -dc)", e.format)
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
