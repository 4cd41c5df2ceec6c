package block

import (
	"errors"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/planes"
	"github.com/hzip/hzip/codec/internal/scaled"
	"github.com/hzip/hzip/codec/internal/sequence"
)

// Slack is the spare capacity that saves a payload from being copied.
const Slack = kernel.Slack

// A pace is the bytes of the destination to prefetch for each chunk that is decoded. These
// fetch about all of it by the time it is written.
// A byte passes three or four nodes in a Huffman block, and about one in planes,
// most of which are raw.
const (
	huffmanPace = 20
	planesPace  = 56
)

var errPayload = errors.New("payload size does not fit its block")

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels     *kernel.Set
	checksummer kernel.Checksummer
	sequences   *sequence.Decoder
	planes      *planes.Decoder
	lz          *lz.Decoder
	scaled      *scaled.Decoder
	padded      []byte
}

// NewDecoder returns a decoder that uses the given kernels.
func NewDecoder(k *kernel.Set) *Decoder {
	sequences := sequence.NewDecoder(k)
	records := planes.NewDecoder(k, sequences)
	return &Decoder{
		kernels:   k,
		sequences: sequences,
		planes:    records,
		lz:        lz.NewDecoder(k, sequences),
		scaled:    scaled.NewDecoder(k, sequences, records),
	}
}

// Decode fills dst, of 1 to kind.MaxSize() bytes, from payload. It takes any payload
// safely, but only a checksum can tell whether the bytes are the right ones.
func (d *Decoder) Decode(dst, payload []byte, kind Kind) error {
	switch kind {
	case Long:
		return d.decodeLong(dst, payload)
	case far:
		return errPayload
	}
	return d.decodePart(dst, 0, payload, kind)
}

// decodePart fills block from start on.
func (d *Decoder) decodePart(block []byte, start int, payload []byte, kind Kind) (err error) {
	block = slices.Clip(block)
	dst := block[start:]
	switch {
	case kind == Raw && len(payload) == len(dst):
		copy(dst, payload)
		return nil
	case kind == Repeat && len(payload) == 1:
		sequence.Fill(dst, payload[0])
		return nil
	case kind == Huffman:
		d.sequences.Prefetch(kernel.NewPrefetch(dst, huffmanPace))
		payload, err = d.sequences.Decode(dst, d.pad(payload))
	case kind == Planes || kind == Predicted:
		d.sequences.Prefetch(kernel.NewPrefetch(dst, planesPace))
		payload, err = d.planes.Decode(dst, d.pad(payload), planes.Form(kind == Predicted))
	case kind == Scaled:
		d.sequences.Prefetch(kernel.NewPrefetch(dst, planesPace))
		payload, err = d.scaled.Decode(dst, d.pad(payload))
	case kind == LZ:
		d.sequences.Prefetch(kernel.NewPrefetch(dst, planesPace))
		payload, err = d.lz.Decode(dst, 0, d.pad(payload), lz.Alone)
	case kind == far:
		d.sequences.Prefetch(kernel.NewPrefetch(dst, planesPace))
		payload, err = d.lz.Decode(block, start, d.pad(payload), lz.Reaching)
	default:
		return errPayload
	}
	d.sequences.Prefetch(kernel.Prefetch{}) // dst is not ours to keep
	if err == nil && len(payload) > 0 {
		return errPayload
	}
	return err
}

func (d *Decoder) pad(payload []byte) []byte {
	if cap(payload)-len(payload) >= Slack {
		return payload
	}
	d.padded = append(slices.Grow(d.padded[:0], len(payload)+Slack), payload...)
	return d.padded
}

// Checksum returns the CRC-32 of a block's plain bytes.
func (d *Decoder) Checksum(plain []byte) uint32 { return d.kernels.Checksum(plain, &d.checksummer) }
