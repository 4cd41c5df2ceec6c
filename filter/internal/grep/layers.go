package grep

import (
	"bytes"
	"cmp"
	"fmt"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
)

// maxLayers ends the unwrapping of a file that holds itself. logrotate adds one layer to a compressed log.
const maxLayers = 4

// A layeredText is what one layer restores, decoded further if that is compressed too.
type layeredText struct {
	outer    layer
	restored io.WriterTo
}

func (t *layeredText) WriteTo(w io.Writer) (int64, error) {
	u := &unwrapper{outer: t.outer, text: w}
	n, err := t.restored.WriteTo(u)
	if u.inner == nil {
		return n, err
	}
	_ = u.inner.Close() // it cannot fail
	innerErr := <-u.innerEnded
	return n, cmp.Or(err, innerErr)
}

// An unwrapper judges by the first write whether to pass its bytes on, or to decode them first.
type unwrapper struct {
	outer layer
	text  io.Writer

	judged     bool
	inner      *io.PipeWriter // nil if the bytes are the text
	innerEnded chan error
}

func (u *unwrapper) Write(p []byte) (int, error) {
	if !u.judged && len(p) > 0 {
		u.judged = true
		if err := u.startInner(p[:min(len(p), formats.StartSize)]); err != nil {
			return 0, err
		}
	}
	if u.inner != nil {
		return u.inner.Write(p)
	}
	return u.text.Write(p)
}

// startInner starts to decode the next layer, if the bytes begin as one does.
func (u *unwrapper) startInner(start []byte) error {
	next := layer{program: formats.ProgramFor("", start), isLive: u.outer.isLive, depth: u.outer.depth + 1}
	if next.program == "" && !bytes.HasPrefix(start, []byte(codec.Magic)) {
		return nil
	}
	if next.depth > maxLayers {
		return fmt.Errorf("not searched: it is compressed more than %d times", maxLayers)
	}
	stored, inner := io.Pipe()
	text, err := next.decode(stored)
	if err != nil {
		return err
	}
	u.inner = inner
	u.innerEnded = make(chan error, 1)
	go func() {
		_, err := text.WriteTo(u.text)
		_ = stored.CloseWithError(err) // so that the outer layer stops too
		u.innerEnded <- err
	}()
	return nil
}
