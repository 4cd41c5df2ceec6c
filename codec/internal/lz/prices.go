package lz

import (
	"github.com/hzip/hzip/codec/internal/huffman"
	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz/token"
)

// priced is the working memory of the priced parse.
type priced struct {
	pricer  kernel.Pricer
	counter huffman.Counter
	counts  huffman.Counts
	// end is the place in the window up to which it has parsed, and from whose streams it has its prices.
	end int
	// rival is the payload of the first parse.
	rival []byte
}

// learn takes the prices from the streams of a parse.
func (p *priced) learn(s *streams) {
	prices := &p.pricer.Prices
	prices.Literal = p.pricesOf(s[literalStream])
	prices.Low = p.pricesOf(s[lowStream])
	prices.High = p.pricesOf(s[highStream])
	prices.Top = p.pricesOf(s[topStream])
	prices.Top[0] = 0
	lengths := p.pricesOf(s[lengthStream])
	copy(prices.Length[token.MinLength:], lengths[:])
	for stored, price := range p.pricesOf(s[tokenStream]) {
		prices.Token[stored] = price + kernel.Bit // for the time that a match takes to decode
		if stored>>token.ModeBits == token.ManyLiterals {
			prices.Token[stored] += 8 * kernel.Bit
		}
	}
}

// pricesOf gives a byte that the stream lacks a small count, or its price would keep every later parse from using it.
func (p *priced) pricesOf(stream []byte) (prices [256]int32) {
	p.counter.Count(&p.counts, stream, 1)
	floor := uint32(len(stream)>>11 + 1)
	total := kernel.Log2(uint32(len(stream)) + 256*floor)
	for b, count := range p.counts {
		prices[b] = max(int32(total-kernel.Log2(count+floor))*kernel.Bit>>kernel.LogBits, kernel.Bit)
	}
	return prices
}
