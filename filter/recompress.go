package filter

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/rsyncable"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// recompress decodes an input and compresses it again. The rule for when that
// may replace the input is in safefile/supersede.go.
func (t *task) recompress(in *input) error {
	switch {
	case in.isStdin() || !t.command.rewritesSources():
	case in.info.Size() == 0: // as logrotate leaves it
		return nil
	case safefile.HasOtherNames(in.info) && !t.opts.Force:
		return errors.New("not replaced: its other hard links would keep the old data (use -f to replace it anyway)")
	case safefile.HasWriter(in.file): // before its unfinished end is taken for damage
		return safefile.ErrOpenForWriting
	}
	return t.convert(in, t.recompressTo)
}

// recompressTo keeps the cuts of --rsyncable. On standard input it decodes hzip data only: other
// bytes that pass for HuffZip's format must be kept as they are.
func (t *task) recompressTo(w *output, in *input) (keep string, err error) {
	start, stored, err := in.peek(rsyncable.StartSize)
	if err != nil {
		return "", err
	}
	isRsyncable := t.opts.Rsyncable || rsyncable.HasCuts(start)
	if in.isStdin() && !bytes.HasPrefix(start, []byte(codec.Magic)) {
		if program := formats.ProgramFor("", start); program != "" {
			t.warn(in.name, fmt.Sprintf("this looks like %s data, and is compressed as it is (to convert it, use %[1]s -dc | hzipfilter)", program))
		}
		return "", t.compressFrom(w, in, stored, isRsyncable)
	}
	plain := t.command.newReader(in, stored)
	err = t.compressFrom(w, in, plain, isRsyncable)
	if plain.IsHuffZip() {
		keep = noChecksum
	}
	return keep, err
}
