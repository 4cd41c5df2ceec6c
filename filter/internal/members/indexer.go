package members

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/spool"
	"github.com/hzip/hzip/internal/attachment"
)

// minIndexed is the size of the smallest archive that gets an index. A smaller one has only a few blocks.
const minIndexed = 16 << 20

// indexLevel is that of the headers.
const indexLevel = codec.LevelRepeats

// An Indexer watches bytes being compressed. If they are a whole tar archive, it ends their stream with an index.
type Indexer struct {
	plain     *pusher
	plainSize int64
	headers   spool.Buffer
	stored    storedWatch
	smallest  int64 // minIndexed, which tests lower
}

// NewIndexer returns an Indexer for the stream that goes to out. The caller must Close it.
func NewIndexer(out io.Writer) *Indexer {
	x := &Indexer{stored: storedWatch{out: out}, smallest: minIndexed}
	x.plain = newPusher(x.gatherHeaders)
	return x
}

// MayGetIndex reports that a file is large enough, and starts with a header.
func MayGetIndex(file *io.SectionReader) bool {
	var first header
	_, err := file.ReadAt(first[:], 0)
	return err == nil && file.Size() >= minIndexed && first.isIntact()
}

// Write takes the plain bytes. It never fails.
func (x *Indexer) Write(p []byte) (int, error) {
	x.plainSize += int64(len(p))
	_, _ = x.plain.Write(p) // Finish gets the parser's error
	return len(p), nil
}

// Stored returns the writer for the compressed bytes.
func (x *Indexer) Stored() io.Writer { return &x.stored }

const errNotIndexable formatError = "the offsets of the members do not follow from their headers"

func (x *Indexer) gatherHeaders(archive Archive) error {
	z := codec.NewWriter(&x.headers, codec.WithLevel(indexLevel), codec.WithConcurrency(1))
	p := &parser{in: newWindow(archive, 0), headers: z, onlyMeasures: true}
	for {
		m, err := p.next()
		switch {
		case err == io.EOF && p.member.end == 0, err == errTrailingData, err == nil && m.hasGuessedData:
			return errNotIndexable
		case err == io.EOF:
			return z.Close()
		case err != nil:
			return err
		}
	}
}

// Finish follows the end of the compressed stream, and reports whether it has added an index. spoolErr
// says that there was no room to keep the index, which leaves the stream whole.
func (x *Indexer) Finish() (isAdded bool, spoolErr, err error) {
	spoolErr = x.plain.Close()
	if _, isNoArchive := errors.AsType[formatError](spoolErr); isNoArchive || x.plainSize < x.smallest {
		return false, nil, nil
	}
	if spoolErr != nil {
		return false, spoolErr, nil
	}
	about := description{PlainSize: x.plainSize, StoredSize: x.stored.size, EndChecksum: crc32.ChecksumIEEE(x.stored.end)}
	start, _ := binary.Append(nil, binary.LittleEndian, about) // its size is fixed
	headers := x.headers.Contents()
	err = attachment.Write(x.stored.out, attachment.TarIndex, io.MultiReader(bytes.NewReader(start), headers), int64(len(start))+headers.Size())
	return err == nil, nil, err
}

// Close frees what the Indexer holds.
func (x *Indexer) Close() {
	_ = x.plain.Close() // Finish has told of any error
	x.headers.Close()
}

// A storedWatch notes the size and the end of what passes.
type storedWatch struct {
	out  io.Writer
	size int64
	end  []byte
}

func (s *storedWatch) Write(p []byte) (int, error) {
	s.size += int64(len(p))
	s.end = append(s.end, p[max(len(p)-endSize, 0):]...)
	s.end = s.end[max(len(s.end)-endSize, 0):]
	return s.out.Write(p)
}
