package codec_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

const unknownType = 200

func attachmentOf(body []byte) []byte {
	var stored bytes.Buffer
	_ = attachment.Write(&stored, unknownType, bytes.NewReader(body), int64(len(body))) // a buffer takes all
	return stored.Bytes()
}

// hiding is an attachment whose body is a stream, as the index of a tar is.
var hiding = attachmentOf(frameOf("this is no plain data"))

func attachmentsToAccept() (files []goldenFile) {
	add := func(name, reason, plain string, parts ...[]byte) {
		files = append(files, goldenFile{"attachment-" + name, digest([]byte(plain)), reason, slices.Concat(parts...)})
	}
	one, two, zeros := frameOf("one"), frameOf("two"), make([]byte, 9)
	add("last", "an attachment of an unknown type at the end", "one", one, hiding)
	add("empty", "an attachment without a body", "one", one, attachmentOf(nil))
	add("between", "attachments and zeros between and after frames", "onetwo", one, zeros, hiding, hiding, zeros, two, hiding, zeros)
	add("frame-in-body", "a stored body that looks like a frame", "onetwo", one, attachmentOf(inverted(one)), two)
	return files
}

func inverted(data []byte) []byte {
	data = slices.Clone(data)
	for i := range data {
		data[i] = ^data[i]
	}
	return data
}

func attachmentsToReject(t *testing.T) (files []goldenFile) {
	add := func(name, want, reason string, parts ...[]byte) {
		files = append(files, goldenFile{"attachment-" + name, want, reason, slices.Concat(parts...)})
	}
	one, tail := frameOf("one"), len(hiding)-attachment.TailSize
	continued := appended(t, slices.Concat(one, make([]byte, len(hiding))), []byte("two"))
	copy(continued[len(one):], hiding)
	huge := binary.LittleEndian.AppendUint64([]byte(attachment.Start+"\x01"), 1<<59)
	add("first", "corrupt", "an attachment before any frame", hiding, one)
	add("continued", "corrupt", "a frame that continues a chain after an attachment", continued)
	add("head-check", "corrupt", "a changed type", one, with(hiding, len(attachment.Start), 7))
	add("tail-check", "corrupt", "a changed checksum in the tail", one, with(hiding, tail+8, ^hiding[tail+8]))
	add("tail-mark", "corrupt", "a footer's mark on the tail", one, with(hiding, -1, 0xE1))
	add("lengths", "corrupt", "a tail with another length", one, hiding[:tail], attachmentOf(nil)[attachment.HeadSize:])
	add("cut-head", "cut", "a cut in the head", one, hiding[:attachment.HeadSize-1])
	add("cut-tail", "cut", "a cut in the tail", one, hiding[:len(hiding)-1])
	add("claim", "cut", "a body of 2^59 bytes", one, binary.LittleEndian.AppendUint32(huge, crc32.ChecksumIEEE(huge)))
	return files
}

func TestTheWorkedExampleOfAnAttachment(t *testing.T) {
	wantBytes(t, workedExample(t, "attachment"), attachmentOf([]byte("hi")))
	checkStream(t, append(codec.Encode(nil, []byte("x")), workedExample(t, "attachment")...), []byte("x"))
}
