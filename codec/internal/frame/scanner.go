package frame

import (
	"bytes"
	"errors"
	"io"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/internal/attachment"
)

// PayloadSpare is the capacity that Next needs beyond a payload.
const PayloadSpare = lookahead

// ErrWouldWait is Peek's answer when it may not read. It is not sticky.
var ErrWouldWait = errors.New("next block is not buffered")

// A Scanner reads a stream from the front. It returns the blocks undecoded, and
// checks everything around them.
type Scanner struct {
	Input
	// Frames counts the frames begun.
	Frames int64
	// VerifiesAttachments makes a damaged body an error.
	VerifiesAttachments bool

	chain   Chain
	inFrame bool
	single  bool // the stream ends with its first frame
	follows bool // chain holds the frame before, so the next may continue it
	// unfinished says that the frame before Restart was left before its end.
	unfinished bool
	mayRead    bool
	expected   []byte
	spanEnd    int64 // of the last footer
	frameStart int64 // of the last frame begun

	isInAttachment  bool
	attachmentStart int64
	hasChainEnded   bool // an attachment has followed the last frame

	next       BlockHeader
	headerSize int
}

// Restart forgets the stream so far, once the caller has reset the Input. With
// single, the scanner takes one frame and no byte more. That frame may continue
// the chain of the one that it took last.
func (s *Scanner) Restart(single bool) {
	s.unfinished = single && (s.inFrame || s.unfinished)
	s.follows = single && s.follows
	if !s.follows {
		s.chain.Reset(Totals{})
	}
	s.single, s.exact = single, single
	s.Frames = 0
	s.inFrame = false
	s.spanEnd = 0
	s.isInAttachment = false
}

// Resume prepares a new Scanner for an input that starts right after the footer f.
func (s *Scanner) Resume(f Footer) {
	s.chain.Reset(Totals{Plain: f.Plain, Stored: f.Stored})
	s.chain.spanStart = f.Stored
	s.Frames = 1
	s.hasChainEnded = false
	s.follows = true
	s.inFrame = !f.EndsFrame
	s.frameStart = -1
}

// A Progress is how far a Scanner has come. Its offsets count from the start of the input.
type Progress struct {
	Offset  int64
	Chain   Chain // as it is at Offset
	SpanEnd int64 // of the last footer, or 0
	InFrame bool
	// FrameStart is the offset of the last frame header. It is negative if that lies before the input.
	FrameStart int64
}

// Progress describes the stream up to the next item.
func (s *Scanner) Progress() Progress {
	p := Progress{Offset: s.offset, Chain: s.chain, SpanEnd: s.spanEnd, InFrame: s.inFrame, FrameStart: s.frameStart}
	if s.isInAttachment {
		p.Offset = s.attachmentStart
	}
	return p
}

// RefusedSize returns the size of the header, index, head or tail at which Peek has failed.
func (s *Scanner) RefusedSize() int {
	switch {
	case s.isInAttachment && s.offset == s.attachmentStart:
		return attachment.HeadSize
	case s.isInAttachment:
		return attachment.TailSize
	case !s.inFrame && !StartsFrame(bytes.TrimRight(s.unread, "\x00")):
		return 0
	case !s.inFrame:
		return HeaderSize
	case len(s.unread) > 0 && s.unread[0] == indexKind:
		return len(s.expected) + FooterSize
	}
	return MaxBlockHeader
}

// PassLastEnd follows Restart. A caller who knows a frame's size stops before its index
// and footer. If those come next, it consumes them.
func (s *Scanner) PassLastEnd() error {
	if !s.unfinished {
		return nil
	}
	s.unfinished = false
	err := s.PassEnd()
	if s.offset == 0 { // the source is another, or the frame was dropped
		s.follows = false
		s.chain.Reset(Totals{})
	}
	s.offset = 0
	s.spanEnd = 0
	return err
}

// PassEnd consumes an index and a footer, if they come next.
func (s *Scanner) PassEnd() error {
	s.mayRead = true
	src, err := s.need(1)
	if err != nil || len(src) == 0 || src[0] != indexKind {
		return err
	}
	return s.endSpan()
}

// EndSize returns the size of the index and footer that would end the frame here, or 0
// between frames.
func (s *Scanner) EndSize() int {
	if !s.inFrame {
		return 0
	}
	s.expected = s.chain.index.appendTo(s.expected[:0])
	return len(s.expected) + FooterSize
}

// Peek moves up to the next block and returns its header, or io.EOF at a clean
// end. Unless mayRead is set it uses only buffered bytes, and wants the whole
// block among them.
func (s *Scanner) Peek(mayRead bool) (BlockHeader, error) {
	s.mayRead = mayRead
	for {
		if s.single && s.Frames > 0 && !s.inFrame {
			return BlockHeader{}, io.EOF
		}
		src, err := s.need(1)
		switch {
		case err != nil:
		case !s.inFrame:
			err = s.betweenFrames(src)
		case len(src) == 0:
			err = fault.Cut(s.offset, "the input is cut short before the end of its frame")
		case src[0] == indexKind:
			err = s.endSpan()
		default:
			err = s.readBlockHeader(src)
			return s.next, err
		}
		if err != nil {
			return BlockHeader{}, err
		}
	}
}

// Next consumes the block that Peek announced. The payload lies in the source,
// if that is in memory, or else in room, which needs PayloadSpare more capacity.
// Part of it may be left for Decode to read.
func (s *Scanner) Next(room []byte) (Block, error) {
	b := Block{BlockHeader: s.next, Offset: s.offset}
	s.chain.AddBlock(s.next, s.unread[:s.headerSize])
	s.Consume(s.headerSize)
	var err error
	b.Payload, b.unread, err = s.take(room, b.Stored)
	if err == nil && len(b.Payload) < b.Stored {
		err = fault.Cut(s.offset, "the input is cut short inside a block")
	}
	return b, err
}

func (s *Scanner) need(n int) ([]byte, error) {
	if !s.mayRead && len(s.unread) < n {
		return nil, ErrWouldWait
	}
	return s.Input.Peek(n)
}

func (s *Scanner) betweenFrames(src []byte) error {
	if s.Frames > 0 && len(src) == 0 {
		return io.EOF
	}
	if isPassed, err := s.passFiller(src); isPassed || err != nil {
		return err
	}
	src, err := s.need(HeaderSize)
	if err != nil {
		return err
	}
	continues, err := ParseHeader(src[:min(len(src), HeaderSize)], s.offset)
	switch {
	case err != nil:
		return err
	case !continues:
		s.chain.Reset(Totals{})
	case !s.follows || s.hasChainEnded:
		return fault.Corrupt(s.offset, "this frame was appended to data that is missing")
	}
	s.expected = s.chain.AppendHeader(s.expected[:0])
	s.frameStart = s.offset
	s.Consume(HeaderSize)
	s.Frames++
	s.inFrame = true
	s.follows = true
	s.hasChainEnded = false
	return nil
}

func (s *Scanner) readBlockHeader(src []byte) (err error) {
	for {
		s.next, s.headerSize, err = ParseBlockHeader(src)
		if !errors.Is(err, errShort) {
			break
		}
		had := len(src)
		if src, err = s.need(had + 1); err != nil {
			return err
		}
		if len(src) == had {
			return fault.Cut(s.offset+int64(had), "the input is cut short inside a block header")
		}
	}
	switch {
	case err != nil:
		return fault.Corrupt(s.offset, err.Error())
	case s.next.Position != s.chain.Plain:
		return fault.Corrupt(s.offset, "block is out of place")
	case s.chain.SpanFull(s.next.Plain):
		return fault.Corrupt(s.offset, "an index is missing")
	case !s.mayRead && len(src) < s.headerSize+s.next.Stored:
		return ErrWouldWait
	}
	return nil
}

// endSpan checks an index and footer against those that the blocks call for.
func (s *Scanner) endSpan() error {
	s.expected = s.chain.index.appendTo(s.expected[:0])
	indexSize := len(s.expected)
	src, err := s.need(indexSize + FooterSize)
	if err != nil {
		return err
	}
	if n := min(len(src), indexSize); !bytes.Equal(src[:n], s.expected[:n]) {
		return fault.Corrupt(s.offset, "the index does not match its blocks")
	}
	if len(src) < indexSize+FooterSize {
		return fault.Cut(s.offset+int64(len(src)), "the input is cut short inside an index or footer")
	}
	f, ok := ParseFooter(src[indexSize:])
	if !ok || f != s.chain.endSpan(indexSize, f.EndsFrame) {
		return fault.Corrupt(s.offset+int64(indexSize), "the footer does not match its frame")
	}
	s.Consume(indexSize + FooterSize)
	s.inFrame = !f.EndsFrame
	s.spanEnd = s.offset
	return nil
}
