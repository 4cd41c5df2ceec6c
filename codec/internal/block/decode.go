package block

import (
	"errors"
	"slices"

	"github.com/hzip/hzip/codec/internal/kernel"
	"github.com/hzip/hzip/codec/internal/lz"
	"github.com/hzip/hzip/codec/internal/masked"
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

var (
	errPayload = errors.New("payload size does not fit its block")
	errInner   = errors.New("invalid payload inside a mask")
)

// A Decoder holds the working memory for decoding.
type Decoder struct {
	kernels     *kernel.Set
	checksummer kernel.Checksummer
	sequences   *sequence.Decoder
	planes      *planes.Decoder
	lz          *lz.Decoder
	scaled      *scaled.Decoder
	masked      [maxMasks]masked.Decoder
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

// Decode fills dst, of a size that the kind allows, from payload. It takes any payload
// safely, but only a checksum can tell whether the bytes are the right ones.
func (d *Decoder) Decode(dst, payload []byte, kind Kind) error {
	switch kind {
	case Long, Huge:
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
	}
	pace := planesPace
	if kind == Huffman {
		pace = huffmanPace
	}
	d.sequences.Prefetch(kernel.NewPrefetch(dst, pace))
	if kind == far {
		payload, err = d.lz.Decode(block, start, d.pad(payload), lz.Reaching)
	} else {
		payload, err = d.decodeFront(dst, d.pad(payload), kind, 0)
	}
	d.sequences.Prefetch(kernel.Prefetch{}) // dst is not ours to keep
	if err == nil && len(payload) > 0 {
		return errPayload
	}
	return err
}

// maxMasks is how many masked payloads may lie one inside the other.
const maxMasks = 3

// decodeFront fills dst from the payload at the start of src, and returns what follows that. It takes the
// kinds whose payloads show where they end. The payload may itself lie inside masked payloads.
func (d *Decoder) decodeFront(dst, src []byte, kind Kind, masks int) (rest []byte, err error) {
	switch {
	case kind == Huffman:
		return d.sequences.Decode(dst, src)
	case kind == Planes || kind == Predicted:
		return d.planes.Decode(dst, src, planes.Form(kind == Predicted))
	case kind == Scaled:
		return d.scaled.Decode(dst, src)
	case kind == LZ:
		return d.lz.Decode(dst, 0, src, lz.Alone)
	case kind == Masked && masks < maxMasks:
		return d.masked[masks].Decode(d.kernels, dst, src, func(dst, src []byte) ([]byte, error) {
			if len(src) == 0 {
				return nil, errPayload
			}
			return d.decodeFront(dst, src[1:], Kind(src[0]), masks+1)
		})
	case masks > 0:
		return nil, errInner
	}
	return nil, errPayload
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
