package members

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

// An index is an attachment with a description and all of an archive's headers, compressed. See docs/format.md.

// A description says which stream an index belongs to.
type description struct {
	PlainSize, StoredSize int64
	// EndChecksum is that of the stream's last endSize stored bytes, which sum up its last blocks' checksums.
	EndChecksum uint32
}

// endSize covers the footer and the check of the last index, but not that index's digest. A CRC of both would not depend on the digest.
const endSize = 31

// An Index holds an archive's headers. It can serve only one walk.
type Index struct {
	description
	start   int64 // of its attachment
	headers io.Reader
}

// FindIndex returns the index that ends a stream, or nil. Its headers are verified as they are read.
func FindIndex(stored *io.SectionReader) *Index {
	start, body, ok := attachment.Last(stored, attachment.TarIndex)
	index := &Index{start: start, headers: body}
	if !ok || binary.Read(body, binary.LittleEndian, &index.description) != nil {
		return nil
	}
	var end [endSize]byte
	if _, err := stored.ReadAt(end[:], start-endSize); err != nil || crc32.ChecksumIEEE(end[:]) != index.EndChecksum {
		return nil
	}
	return index
}

// Describes reports that the index is for the whole stream, which has that plain size. x may be nil.
func (x *Index) Describes(plainSize int64) bool {
	return x != nil && x.PlainSize == plainSize && x.StoredSize == x.start
}

// indexAhead spares the decoder a call for each header.
const indexAhead = 64 << 10

func (x *Index) newParser() *parser {
	headers := &Stream{Reader: codec.NewReader(x.headers, codec.WithConcurrency(1))}
	return &parser{in: newWindow(headers, indexAhead), isIndex: true}
}
