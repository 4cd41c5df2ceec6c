package members

// A Sniffer tells whether the recovered bytes that are written to it are a tar archive. The first
// sector decides. If that is zeros, it may have been lost, and any later header will do.
type Sniffer struct {
	sector    header
	filled    int
	isLater   bool // the first sector has been passed
	isTar     bool
	isDecided bool
}

func (s *Sniffer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && !s.isDecided; {
		n := copy(s.sector[s.filled:], rest)
		rest = rest[n:]
		s.filled = (s.filled + n) % sectorSize
		if s.filled == 0 {
			s.isTar = s.sector.isIntact()
			s.isDecided = s.isTar || !s.isLater && !s.sector.isZero()
			s.isLater = true
		}
	}
	return len(p), nil
}

// IsTar returns the answer so far.
func (s *Sniffer) IsTar() bool { return s.isTar }
