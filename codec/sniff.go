package codec

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/huffzip"
)

// sniff finds out, once, what the input is. It reads no more than it takes to
// tell. Input that is nothing known is left to the scanner, which says why.
func (z *Reader) sniff() error {
	if z.sniffed {
		return nil
	}
	z.sniffed = true
	if z.config.workers == 0 {
		return errNotReset
	}
	if err := z.scanner.PassLastEnd(); err != nil {
		return err
	}
	in := &z.scanner.Input
	for want := 1; ; {
		start, err := in.Peek(want)
		if err != nil {
			return err
		}
		ended := len(start) < want
		if len(start) > 0 && frame.StartsFrame(start) {
			if ended || len(start) >= len(frame.Magic) {
				return nil
			}
		} else if table, err := huffzip.ParseTable(start); err == nil {
			z.other, z.huffZip = huffzip.NewReader(table, in), true
			return nil
		} else if ended || !errors.Is(err, huffzip.ErrShort) {
			if z.config.passThrough {
				z.other = in
			}
			return nil
		}
		want = len(start) + 1
	}
}
