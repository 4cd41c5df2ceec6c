package logfile

import "io"

// oneWrite is the most that is gathered for one write, which the lines of other programs cannot split.
const oneWrite = 1 << 20

// A Gatherer takes the frames of one input, in pieces of any size. If they are short, they go
// to the log in one write. Otherwise the log is mended, and they follow as they come.
type Gatherer struct {
	log       *Writer // nil if the file cannot be read
	out       io.Writer
	gathered  []byte
	isPassing bool
}

// NewGatherer returns a Gatherer to out. log is the Writer for the same file, or nil.
func NewGatherer(out io.Writer, log *Writer) *Gatherer { return &Gatherer{log: log, out: out} }

func (g *Gatherer) Write(p []byte) (int, error) {
	if !g.isPassing && len(g.gathered)+len(p) <= oneWrite {
		g.gathered = append(g.gathered, p...)
		return len(p), nil
	}
	if !g.isPassing {
		if err := g.startPassing(); err != nil {
			return 0, err
		}
	}
	return g.out.Write(p)
}

func (g *Gatherer) startPassing() error {
	if g.log != nil {
		if _, err := g.log.Write(nil); err != nil {
			return err
		}
	}
	_, err := g.out.Write(g.gathered)
	g.gathered = nil
	g.isPassing = true
	return err
}

// Finish writes what was gathered. Call it only if the frames are whole.
func (g *Gatherer) Finish() error {
	out := g.out
	switch {
	case g.isPassing:
		return nil
	case g.log != nil:
		out = g.log
	}
	_, err := out.Write(g.gathered)
	return err
}
