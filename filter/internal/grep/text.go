package grep

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/stream"
)

// plainText returns the text of a file in any format. It fails if that needs a program which is missing.
func plainText(file *os.File, name string, isFile bool) (io.WriterTo, error) {
	// Only the first read is looked at, so that a live stream is never waited for twice.
	stored := bufio.NewReader(stream.New(file))
	_, err := stored.Peek(1)
	if err == io.EOF { // as logrotate leaves a log, whatever its suffix
		return strings.NewReader(""), nil
	}
	if err != nil {
		return nil, err
	}
	start, _ := stored.Peek(stored.Buffered()) // those are there
	_, isOurs := cutSuffix(name)
	return layer{program: formats.ProgramFor(name, start), mayBePlain: !isOurs, isLive: !isFile, depth: 1}.decode(stored)
}

// A layer is one round of compression.
type layer struct {
	program    string // "" for hzip
	mayBePlain bool   // else other data than hzip's is damage
	isLive     bool
	depth      int // 1 for the file itself
}

// decode returns the text under this layer and any further ones.
func (l layer) decode(stored io.Reader) (io.WriterTo, error) {
	if l.program != "" {
		if _, err := exec.LookPath(l.program); err != nil {
			return nil, fmt.Errorf("not searched: this is %s data, and the program %[1]s is not installed", l.program)
		}
		return &layeredText{outer: l, restored: &foreignText{program: l.program, stored: stored}}, nil
	}
	var opts []codec.Option
	if l.mayBePlain {
		opts = append(opts, codec.WithPassThrough())
	}
	if l.isLive {
		opts = append(opts, codec.WithConcurrency(1)) // so that a fault is told before more is awaited
	}
	return &layeredText{outer: l, restored: codec.NewReader(stored, opts...)}, nil
}

// A foreignText is what another compressor's program restores.
type foreignText struct {
	program string
	stored  io.Reader
}

// WriteTo fails on a warning too, such as gzip's about trailing bytes, as those have not been searched.
func (f *foreignText) WriteTo(w io.Writer) (int64, error) {
	var complaint strings.Builder
	restore := exec.Command(f.program, "-dc")
	restore.Stdin = f.stored
	restore.Stderr = &complaint
	text, err := restore.StdoutPipe()
	if err != nil {
		return 0, err
	}
	if err := restore.Start(); err != nil {
		return 0, err
	}
	n, copyErr := io.Copy(w, text)
	if copyErr != nil {
		_ = restore.Process.Kill() // it may be gone
	}
	err = restore.Wait()
	if copyErr != nil || err == nil {
		return n, copyErr
	}
	if said := strings.Join(strings.Fields(complaint.String()), " "); said != "" {
		err = errors.New(said)
	}
	return n, fmt.Errorf("%s could not read all of it: %w", f.program, err)
}
