package codec_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A scaledPayload is the fields of one, as they are stored.
type scaledPayload struct {
	flags, width        byte
	head                string
	base                int64
	step, divisor, zero float64 // for floats
	integerStep         uint64
	rest                string // from the tail on
}

const eightBytes, bigEndian, floats = 1, 2, 4

func (p scaledPayload) String() string {
	stored := binary.AppendUvarint([]byte{p.flags, p.width}, uint64(len(p.head)))
	fields := []uint64{uint64(p.base), p.integerStep}
	if p.flags&floats != 0 {
		fields = []uint64{uint64(p.base), math.Float64bits(p.step), math.Float64bits(p.divisor), math.Float64bits(p.zero)}
	}
	for _, field := range fields {
		stored = binary.LittleEndian.AppendUint64(stored, field)
	}
	return string(stored) + p.head + p.rest
}

// noCorrections is a sequence of zeros, and storedIntegers starts an inner payload of bytes as they are.
const noCorrections, storedIntegers = "\x00\x01\x00", "\x03\x00\x00"

func scaledToAccept(t *testing.T) (files []goldenFile) {
	encode := func(name, reason string, plain []byte, level int) {
		stream := codec.Encode(nil, plain, codec.WithLevel(level))
		files = append(files, goldenFile{"scaled-" + name, digest(plain), reason, stream})
	}
	for _, numbers := range []synth.Numbers{{Size: 4}, {Size: 8}, {Size: 4, BigEndian: true}, {Size: 8, BigEndian: true}} {
		name := fmt.Sprint(8*numbers.Size, map[bool]string{false: "le", true: "be"}[numbers.BigEndian])
		numbers.OddOnes, numbers.OddEvery = []uint64{0x7FF800007FC00000, 1 << (8*numbers.Size - 1)}, 30
		decimals := numbers.Floats(6002, 1, 50, func(k float64) float64 { return k / 100 })
		encode("decimal-"+name, "decimals with NaNs and negative zeros, after a head", slices.Concat([]byte("abc"), decimals), 5)
		encode("integer-"+name, "multiples of 60, with misfits", numbers.Multiples(6000, 1, 50, 1e9+7, 60), 5)
	}
	grid := synth.Numbers{Size: 4}.Floats(blockSize/4, 1, 3, func(k float64) float64 { return float64(k*0.0123456789) - 7.7 })
	encode("step", "a free step and a zero, with corrections", grid, 9)
	text := synth.Log(blockSize, 1)[:3000]
	padding := make([]byte, blockSize-len(text))
	encode("part", "a scaled part of a long block", slices.Concat(text, padding, synth.Numbers{Size: 8}.Multiples(blockSize, 1, 1, 1e18, 1e9), text), 7)

	// These hold 40 numbers. The manifest has the digest of what the reference made of them.
	build := func(name, reason string, p scaledPayload, integers []byte) {
		if p.rest == "" {
			p.rest = noCorrections + storedIntegers + string(integers)
		}
		plain, err := reference.Payload(byte(block.Scaled), []byte(p.String()), len(p.head)+len(integers)/int(p.width)*(4<<(p.flags&eightBytes)))
		must(t, err)
		files = append(files, goldenFile{"scaled-" + name, digest(plain), reason, forge(block.Scaled, string(plain), p.String())})
	}
	one, three := synth.Noise(40, 1), synth.Noise(3*40, 1)
	build("unfused", "results that differ if two operations are rounded as one",
		scaledPayload{flags: floats | eightBytes, width: 3, base: 1 << 40, step: 0.1, divisor: 1, zero: -0x1p40 / 10}, three)
	build("division", "results that differ if the divisor's inverse is used",
		scaledPayload{flags: floats | eightBytes, width: 3, base: -9e6, step: 7, divisor: 49e3}, three)
	build("ties", "conversions to binary32 that are ties",
		scaledPayload{flags: floats, width: 1, base: 1 << 24, step: 1, divisor: 1}, one)
	build("subnormal", "binary32 results that are subnormal, or zeros of both signs",
		scaledPayload{flags: floats, width: 1, base: -128, step: 0x1p-154, divisor: 1}, one)
	build("infinite", "binary32 results that overflow",
		scaledPayload{flags: floats, width: 1, base: -128, step: 0x1p122, divisor: 1}, one)
	build("largest", "each field at its bound",
		scaledPayload{flags: floats | eightBytes, width: 3, base: 1 << 50, step: 0x1p256, divisor: 0x1p-256, zero: -0x1p256}, three)
	build("wrapping", "integers that wrap, after a long head",
		scaledPayload{flags: bigEndian, width: 1, head: string(synth.Text(200, 1)), base: -5, integerStep: 1<<63 + 0xFEDCBA99}, one)
	wide := "\x04\x08\x00\x00" + "\x00\x00" + string(one) // planes, of which the first is stored and the others are one byte
	for plane := 1; plane < 8; plane++ {
		wide += "\x00\x01" + string([]byte{0xF0 + byte(plane)})
	}
	build("wide", "integers of 8 bytes, of which the top two do not count, and every size of correction",
		scaledPayload{flags: floats | eightBytes, width: 8, base: -1 << 50, step: 1, divisor: 1e9, rest: "\x00\x00\xFE\xFD" + string(synth.Text(38, 1)) + wide},
		make([]byte, 8*40))
	return files
}

// scaledToReject holds zeros. Most of its payloads would give those, but for the one rule.
func scaledToReject(t *testing.T) (files []goldenFile) {
	const zeroIntegers = "\x03\x00\x01\x00"
	plain := string(make([]byte, 200))
	good := scaledPayload{flags: floats, width: 1, step: 1, divisor: 1, rest: noCorrections + zeroIntegers}
	checkStream(t, forge(block.Scaled, plain, good.String()), []byte(plain))
	for _, c := range []struct {
		name, reason string
		change       func(*scaledPayload)
	}{
		{"flags", "an unknown flag", func(p *scaledPayload) { p.flags |= 8 }},
		{"width-0", "integers of no bytes", func(p *scaledPayload) { p.width = 0 }},
		{"width-5", "integers of five bytes", func(p *scaledPayload) { p.flags, p.width = floats|eightBytes, 5 }},
		{"width-8", "integers that are wider than the numbers", func(p *scaledPayload) { p.width = 8 }},
		{"base", "a base above 2^50", func(p *scaledPayload) { p.base, p.zero = 1<<50+1, -0x1p50-1 }},
		{"step-zero", "a step of 0", func(p *scaledPayload) { p.step = 0 }},
		{"step-large", "a step above 2^256", func(p *scaledPayload) { p.step = 0x1p257 }},
		{"divisor-small", "a divisor below 2^-256", func(p *scaledPayload) { p.divisor = 0x1p-257 }},
		{"divisor-negative", "a negative divisor", func(p *scaledPayload) { p.divisor = -1 }},
		{"zero-nan", "a zero that is a NaN", func(p *scaledPayload) { p.zero = math.Float64frombits(0x7FF8 << 48) }},
		{"inner-kind", "an inner payload of kind 2", func(p *scaledPayload) { p.rest = noCorrections + "\x02\x00" }},
		{"no-misfits", "corrections of 255 without misfits", func(p *scaledPayload) { p.rest = "\x00\x01\xFF" + zeroIntegers }},
		{"needless-misfits", "misfits without a correction of 255", func(p *scaledPayload) { p.rest += zeroIntegers }},
	} {
		p := good
		c.change(&p)
		files = append(files, goldenFile{"scaled-" + c.name, "corrupt", c.reason, forge(block.Scaled, plain, p.String())})
	}
	noNumber := "\x04\x01\xC5\x01" + good.String()[3:]
	return append(files, goldenFile{"scaled-head", "corrupt", "a head that leaves no room for a number", forge(block.Scaled, plain, noNumber)})
}
