package logfile

// oneWrite is the most that is gathered for one write, which the lines of other programs cannot split.
const oneWrite = 1 << 20

// A Gatherer takes the frames of one input, in pieces of any size. If they are short, they go
// to the log in one write. Otherwise the log is mended, and they follow as they come.
type Gatherer struct {
	log       *Writer
	gathered  []byte
	isPassing bool
}

// NewGatherer returns a Gatherer to log.
func NewGatherer(log *Writer) *Gatherer { return &Gatherer{log: log} }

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
	return g.log.file.Write(p)
}

func (g *Gatherer) startPassing() error {
	if _, err := g.log.Write(nil); err != nil {
		return err
	}
	_, err := g.log.file.Write(g.gathered)
	g.gathered = nil
	g.isPassing = true
	return err
}

// Finish writes what was gathered. Call it only if the frames are whole.
func (g *Gatherer) Finish() error {
	if g.isPassing {
		return nil
	}
	_, err := g.log.Write(g.gathered)
	return err
}
