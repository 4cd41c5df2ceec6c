package filter

import (
	"fmt"
	"io"

	"github.com/hzip/hzip/codec"
)

const noChecksum = "it is a HuffZip file, which has no checksum"

func (c *command) decompress(in *input) error {
	name, _ := c.plainName(in.name)
	switch {
	case c.Recover:
		return c.convert(in, name, c.recoverBlocks)
	case c.Partial():
		return c.convert(in, name, c.copyRange)
	}
	return c.convert(in, name, func(w io.Writer, in *input) (keep string, err error) {
		z := c.newReader(in, in.reader)
		_, err = z.WriteTo(w)
		if c.noteHuffZip(in, z); z.IsHuffZip() {
			keep = noChecksum
		}
		return keep, err
	})
}

func (c *command) test(in *input) error {
	z := c.newReader(in, in.reader)
	n, err := z.WriteTo(io.Discard)
	if c.noteHuffZip(in, z); err == nil && c.Verbose {
		say(in.name, fmt.Sprintf("OK, %d -> %d bytes (%s)", in.position(), n, percent(in.position(), n)))
	}
	return err
}

// noteHuffZip is called when z has been read.
func (c *command) noteHuffZip(in *input, z *codec.Reader) {
	in.hideProgress()
	if z.IsHuffZip() && c.Verbose {
		say(in.name, "damage could go unnoticed: "+noChecksum)
	}
}
