package lz

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
)

// A price is in parts of a bit.
type price = int32

const bit price = 16

// prices holds what each byte of each stream costs.
type prices [streamCount][256]price

// learn takes the prices from an earlier parse. A byte that the parse has not used gets a
// small count, or its price would keep every later parse from using it.
func (p *prices) learn(s *streams, counter *huffman.Counter, counts *huffman.Counts) {
	for i, stream := range s {
		counter.Count(counts, stream, 1)
		floor := uint32(len(stream)>>11 + 1)
		total := kernel.Log2(uint32(len(stream)) + 256*floor)
		for b, count := range counts {
			p[i][b] = max(price(total-kernel.Log2(count+floor))*bit>>kernel.LogBits, bit)
		}
	}
}

// token includes a charge for the time that a match takes to decode.
func (p *prices) token(literals, mode uint32) price {
	cost := p[tokenStream][byte(min(literals, token.ManyLiterals)<<token.ModeBits|mode)] + bit
	if literals >= token.ManyLiterals {
		cost += 8 * bit
	}
	return cost
}

func (p *prices) length(length int) price {
	if stored := length - token.MinLength; stored < token.LongMatch {
		return p[lengthStream][byte(stored)]
	}
	return p[lengthStream][token.LongMatch] + 10*bit
}

// start is the price of a match apart from its length.
func (p *prices) start(literals, offset uint32, r recent) price {
	mode, _ := r.use(offset)
	cost := p.token(literals, mode)
	if mode < token.Last {
		cost += p[lowStream][byte(offset)] + p[highStream][byte(offset>>8)]
	}
	if mode == token.Far {
		cost += p[topStream][byte(offset>>16)]
	}
	return cost
}
