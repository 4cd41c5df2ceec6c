package rescue

import (
	"errors"
	"flag"
	"hash/crc32"
	"os"
	"testing"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/frame"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A builder makes a stream of raw blocks.
type builder struct {
	stream []byte
	chain  frame.Chain
}

func (b *builder) startFrame() { b.stream = b.chain.AppendHeader(b.stream) }
func (b *builder) endFrame()   { b.stream = b.chain.AppendIndex(b.stream, true) }

// addBlock returns where the block's header starts.
func (b *builder) addBlock(plain string) (offset int) {
	if b.chain.SpanFull(len(plain)) {
		b.stream = b.chain.AppendIndex(b.stream, false)
	}
	h := frame.BlockHeader{Kind: block.Raw, Plain: len(plain), Stored: len(plain), Position: b.chain.Plain}
	h.Checksum = crc32.ChecksumIEEE([]byte(plain))
	header := h.Append(nil)
	b.chain.AddBlock(h, header)
	offset = len(b.stream)
	b.stream = append(b.stream, header...)
	b.stream = append(b.stream, plain...)
	return offset
}

// frameOf returns a frame that stands alone.
func frameOf(blocks ...string) []byte {
	var b builder
	b.startFrame()
	for _, plain := range blocks {
		b.addBlock(plain)
	}
	b.endFrame()
	return b.stream
}
