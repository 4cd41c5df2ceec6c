package block

// A bestPayload is the smallest payload so far for one block. It is kept in its final place, so
// that a block which is coded only once is never copied.
type bestPayload struct {
	out   []byte // the batch's output, with the payload from start on
	start int
	// isCoded is false until some payload is smaller than the plain bytes.
	isCoded bool
	kind    Kind
	size    int    // of the payload, or else of the plain bytes
	rival   []byte // room for a second payload
}

// begin starts a block of so many plain bytes, whose payload will be appended to dst.
func (b *bestPayload) begin(dst []byte, plainSize int) {
	*b = bestPayload{out: dst, start: len(dst), size: plainSize, rival: b.rival}
}

// room returns the slice to which the next payload must be appended.
func (b *bestPayload) room() []byte {
	if b.isCoded {
		return b.rival[:0]
	}
	return b.out[:b.start]
}

// offer takes what was appended to room, and keeps it if it is the smallest yet. It returns its size.
func (b *bestPayload) offer(kind Kind, appended []byte) int {
	size := len(appended) - len(b.room())
	if b.isCoded {
		b.rival = appended
		if size < b.size {
			b.out = append(b.out[:b.start], appended...)
		}
	} else {
		b.out = appended
	}
	if size < b.size {
		b.isCoded = true
		b.kind = kind
		b.size = size
	}
	return size
}

func (b *bestPayload) hasMatches() bool { return b.isCoded && (b.kind == LZ || b.kind == far) }

// finish returns the output and the best payload. If nothing was smaller, that is plain, and is not in the output.
func (b *bestPayload) finish(plain []byte) (out, payload []byte, kind Kind) {
	out, b.out = b.out, nil
	if !b.isCoded {
		return out[:b.start], plain, Raw
	}
	return out, out[b.start:], b.kind
}
