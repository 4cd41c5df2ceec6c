package frame

import (
	"bytes"
	"hash/crc32"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/internal/attachment"
)

// Zeros and attachments may follow any frame. These are the two ways past them: forward, and backward.

// passFiller consumes the zeros or the attachment at the start of src, and reports whether there was either.
func (s *Scanner) passFiller(src []byte) (bool, error) {
	if zeros := len(src) - len(bytes.TrimLeft(src, "\x00")); zeros > 0 && s.Frames > 0 {
		s.Consume(zeros)
		s.chain.Stored += int64(zeros)
		return true, nil
	}
	src, err := s.need(HeaderSize)
	if err != nil || !s.follows || !bytes.HasPrefix(src, []byte(attachment.Start)) {
		return false, err
	}
	if !s.mayRead {
		return false, ErrWouldWait
	}
	s.isInAttachment = true
	s.attachmentStart = s.offset
	if err := s.passAttachment(); err != nil {
		return false, err
	}
	s.isInAttachment = false
	s.hasChainEnded = true
	return true, nil
}

func (s *Scanner) passAttachment() error {
	src, err := s.needOfAttachment(attachment.HeadSize)
	if err != nil {
		return err
	}
	head, ok := attachment.ParseHead(src)
	if !ok {
		return fault.Attachment(s.offset, "invalid head")
	}
	s.Consume(attachment.HeadSize)
	var checksum uint32
	for left := head.BodySize; left > 0; left -= int64(len(src)) {
		if src, err = s.needOfAttachment(int(min(left, firstPeek))); err != nil {
			return err
		}
		checksum = crc32.Update(checksum, crc32.IEEETable, src)
		s.Consume(len(src))
	}
	if src, err = s.needOfAttachment(attachment.TailSize); err != nil {
		return err
	}
	switch tail, ok := attachment.ParseTail(src); {
	case !ok || tail.BodySize != head.BodySize:
		return fault.Attachment(s.offset, "invalid tail")
	case s.VerifiesAttachments && tail.BodyChecksum != checksum:
		return fault.Attachment(s.attachmentStart, "checksum mismatch")
	}
	s.Consume(attachment.TailSize)
	return nil
}

// needOfAttachment returns exactly n bytes.
func (s *Scanner) needOfAttachment(n int) ([]byte, error) {
	src, err := s.Input.Peek(n)
	if err != nil {
		return nil, err
	}
	if len(src) < n {
		return nil, fault.Cut(s.offset+int64(len(src)), "the input is cut short inside an attachment")
	}
	return src[:n], nil
}

// fillerBefore returns where the zeros and attachments that end at end start, and whether there is an attachment among them.
func (w *ReadCache) fillerBefore(end int64) (start int64, hasAttachment bool, err error) {
	for {
		if end, err = w.TrimZeros(end); err != nil {
			return 0, false, err
		}
		data, err := w.before(end, attachment.TailSize)
		if err != nil {
			return 0, false, err
		}
		tail, ok := attachment.ParseTail(data[max(len(data)-attachment.TailSize, 0):])
		if !ok || attachment.Size(tail.BodySize) > end {
			return end, hasAttachment, nil
		}
		end -= attachment.Size(tail.BodySize)
		hasAttachment = true
	}
}
