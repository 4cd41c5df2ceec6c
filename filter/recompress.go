package filter

import (
	"bufio"
	"errors"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// recompress decodes an input and compresses it again. The rule for when that
// may replace the input is at safefile.Options.Supersede.
func (t *task) recompress(in *input) error {
	switch {
	case in.isStdin():
		return t.convert(in, t.recompressAnything)
	case !t.command.rewritesSources():
	case in.info.Size() == 0: // as logrotate leaves it
		return nil
	case safefile.HasOtherNames(in.info) && !t.opts.Force:
		return errors.New("not replaced: its other hard links would keep the old data (use -f to replace it anyway)")
	case safefile.HasWriter(in.file): // before its unfinished end is taken for damage
		return safefile.ErrOpenForWriting
	}
	return t.convert(in, func(w *output, in *input) (keep string, err error) {
		z := t.command.newReader(in, in.reader)
		err = t.compressFrom(w, in, z)
		if z.IsHuffZip() {
			keep = noChecksum
		}
		return keep, err
	})
}

// recompressAnything decodes hzip data only. Other bytes that pass for HuffZip's format must be kept as they are.
func (t *task) recompressAnything(w *output, in *input) (_ string, err error) {
	stored := bufio.NewReader(in.reader)
	start, err := stored.Peek(len(codec.Magic))
	if err != nil && err != io.EOF {
		return "", err
	}
	if string(start) == codec.Magic {
		return "", t.compressFrom(w, in, t.command.newReader(in, stored))
	}
	return "", t.compressFrom(w, in, stored)
}
