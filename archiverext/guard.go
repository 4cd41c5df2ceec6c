package archiverext

import "io"

const (
	// maxPadding is far more zeros than a tar program ends an archive with.
	maxPadding = 16 << 20
	peekSize   = 4 << 10
)

// A guardedReader completes tar's end marker only once it has seen what follows.
// A tar reader stops at that marker, so without this it would never meet a cut
// or damage after it. All other bytes are passed on as they come.
type guardedReader struct {
	plain    io.Reader
	position int64 // of the next byte that Read returns
	tar      tarWatch

	// What has been taken from plain and not yet returned, in this order.
	zeros int
	ahead []byte
	err   error

	peek []byte
}

func (g *guardedReader) Read(p []byte) (int, error) {
	n := g.take(p)
	// An empty archive is zeros alone. Only the size of tar's reads gives it away.
	if end := g.tar.see(p[:n], g.position); end > 0 && (g.tar.isTar || len(p) == tarBlock) && allZeros(p[end:n]) {
		g.passZeros()
		if len(g.ahead) == 0 && g.err != nil && g.err != io.EOF {
			n, g.zeros = end-1, 0
			g.tar.jump(g.position + int64(n))
		}
	}
	g.position += int64(n)
	if n == 0 && g.held() == 0 {
		return 0, g.err
	}
	return n, nil
}

// moveTo says that plain now stands at position.
func (g *guardedReader) moveTo(position int64) {
	if position < g.position {
		g.tar.jump(position)
	}
	g.position = position
	g.zeros = 0
	g.ahead = nil
	g.err = nil
}

func (g *guardedReader) held() int { return g.zeros + len(g.ahead) }

func (g *guardedReader) take(p []byte) (n int) {
	switch {
	case g.zeros > 0:
		n = min(len(p), g.zeros)
		clear(p[:n])
		g.zeros -= n
	case len(g.ahead) > 0:
		n = copy(p, g.ahead)
		g.ahead = g.ahead[n:]
	case g.err == nil:
		n, g.err = g.plain.Read(p)
	}
	return n
}

// passZeros reads on until it holds a byte that is not zero, or an error.
func (g *guardedReader) passZeros() {
	for allZeros(g.ahead) {
		g.zeros, g.ahead = g.held(), nil
		if g.err != nil || g.zeros >= maxPadding {
			return
		}
		if g.peek == nil {
			g.peek = make([]byte, peekSize)
		}
		var n int
		n, g.err = g.plain.Read(g.peek)
		g.ahead = g.peek[:n]
	}
}

// WriteTo lets io.Copy decode in parallel. It reads to the end, so it meets any fault.
func (g *guardedReader) WriteTo(w io.Writer) (int64, error) {
	if g.held() == 0 && g.err == nil {
		return io.Copy(w, g.plain)
	}
	return io.Copy(w, struct{ io.Reader }{g})
}

// Close does nothing, because archiver v4.0.0-alpha.8 reads after it.
func (g *guardedReader) Close() error { return nil }
