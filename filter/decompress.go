package filter

import (
	"fmt"
	"io"

	"github.com/hzip/hzip/codec"
)

const noChecksum = "it is a HuffZip file, which has no checksum"

func (t *task) decompress(in *input) error {
	switch {
	case len(t.opts.Members) > 0:
		return t.convert(in, t.copyMembers)
	case t.opts.Recover:
		return t.convert(in, t.recoverBlocks)
	case t.opts.Partial():
		return t.convert(in, t.copyRange)
	}
	return t.convert(in, func(w *output, in *input) (keep string, err error) {
		z := t.command.newReader(in, in.reader)
		_, err = z.WriteTo(w)
		t.noteHuffZip(in, z)
		if z.IsHuffZip() {
			keep = noChecksum
		}
		return keep, err
	})
}

func (t *task) test(in *input) error {
	z := t.command.newReader(in, in.reader)
	n, err := z.WriteTo(io.Discard)
	t.noteHuffZip(in, z)
	if err == nil && t.opts.Verbose {
		t.say(in.name, fmt.Sprintf("OK, %d -> %d bytes (%s)", in.position(), n, percent(in.position(), n)))
	}
	return err
}

// noteHuffZip is called when z has been read.
func (t *task) noteHuffZip(in *input, z *codec.Reader) {
	if z.IsHuffZip() && t.opts.Verbose {
		t.say(in.name, "damage could go unnoticed: "+noChecksum)
	}
}
