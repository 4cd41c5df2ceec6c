package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/minio/minlz"

	"github.com/hzip/hzip/codec"
)

// A coder works between buffers that are large enough, on one core. decode gets
// a dst of the plain size.
type coder struct {
	name   string
	encode func(dst, src []byte) ([]byte, error)
	decode func(dst, src []byte) error
}

func hzipCoder(name string, opts ...codec.Option) coder {
	opts = append([]codec.Option{codec.WithConcurrency(1)}, opts...)
	return coder{
		name,
		func(dst, src []byte) ([]byte, error) { return codec.Encode(dst, src, opts...), nil },
		func(dst, src []byte) error { _, err := codec.Decode(dst[:0], src, opts...); return err },
	}
}

func levelCoder(level int) coder {
	return hzipCoder(fmt.Sprint("hzip-", level), codec.WithLevel(level))
}

// streamCoder reuses one Writer and one Reader.
func streamCoder() coder {
	w, r := codec.NewWriter(nil), codec.NewReader(nil)
	return pipeCoder("hzip", w, w.Reset, r, func(src io.Reader) error { r.Reset(src); return nil })
}

func flateCoder() coder {
	w, _ := flate.NewWriter(nil, flate.HuffmanOnly) // the level is valid
	r := flate.NewReader(nil)
	return pipeCoder("flate", w, w.Reset, r, func(src io.Reader) error { return r.(flate.Resetter).Reset(src, nil) })
}

func pipeCoder(name string, w io.WriteCloser, resetW func(io.Writer), r io.Reader, resetR func(io.Reader) error) coder {
	out, in := new(bytes.Buffer), new(bytes.Reader)
	var past [1]byte
	return coder{
		name,
		func(dst, src []byte) ([]byte, error) {
			*out = *bytes.NewBuffer(dst)
			resetW(out)
			_, err := w.Write(src)
			err = errors.Join(err, w.Close())
			return out.Bytes(), err
		},
		func(dst, src []byte) error {
			in.Reset(src)
			if err := resetR(in); err != nil {
				return err
			}
			if _, err := io.ReadFull(r, dst); err != nil {
				return err
			}
			if _, err := r.Read(past[:]); err != io.EOF {
				return errors.Join(errors.New("no clean end"), err)
			}
			return nil
		},
	}
}

// huff0Coder frames Compress4X blocks with their size alone, and no checksum.
// A size of 0 marks a block that is stored, and 1 a repeated byte.
func huff0Coder() coder {
	const blockSize = 64 << 10
	encoder, decoder := &huff0.Scratch{Reuse: huff0.ReusePolicyNone}, &huff0.Scratch{}
	return coder{
		"huff0",
		func(dst, src []byte) ([]byte, error) {
			for block := range slices.Chunk(src, blockSize) {
				out, _, err := huff0.Compress4X(block, encoder)
				switch {
				case errors.Is(err, huff0.ErrIncompressible):
					dst = append(append(dst, 0, 0), block...)
				case errors.Is(err, huff0.ErrUseRLE):
					dst = append(dst, 1, 0, block[0])
				case err != nil:
					return nil, err
				default:
					dst = append(binary.LittleEndian.AppendUint16(dst, uint16(len(out))), out...)
				}
			}
			return dst, nil
		},
		func(dst, src []byte) error {
			for block := range slices.Chunk(dst, blockSize) {
				size := int(binary.LittleEndian.Uint16(src))
				src = src[2:]
				switch size {
				case 0:
					size = copy(block, src)
				case 1:
					for i := range block {
						block[i] = src[0]
					}
				default:
					table, codes, err := huff0.ReadTable(src[:size], decoder)
					if err == nil {
						_, err = table.Decoder().Decompress4X(block[:0], codes)
					}
					if err != nil {
						return err
					}
				}
				src = src[size:]
			}
			return nil
		},
	}
}

func s2Coder() coder {
	return coder{
		"s2",
		func(dst, src []byte) ([]byte, error) { return s2.Encode(dst[:cap(dst)], src), nil }, //nolint:staticcheck // still the best known
		func(dst, src []byte) error { _, err := s2.Decode(dst, src); return err },
	}
}

func zstdCoder() coder { return goZstdCoder("zstd", zstd.SpeedFastest) }

func goZstdCoder(name string, level zstd.EncoderLevel) coder {
	// Neither constructor fails with these options.
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(level))
	r, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	return coder{
		name,
		func(dst, src []byte) ([]byte, error) { return w.EncodeAll(src, dst), nil },
		func(dst, src []byte) error { _, err := r.DecodeAll(src, dst[:0]); return err },
	}
}

func minlzCoder() coder {
	return coder{
		"minlz",
		func(dst, src []byte) (_ []byte, err error) {
			for block := range slices.Chunk(src, minlz.MaxBlockSize) {
				out, err := minlz.Encode(dst[len(dst)+4:cap(dst)], block, minlz.LevelFastest)
				if err != nil {
					return nil, err
				}
				dst = binary.LittleEndian.AppendUint32(dst, uint32(len(out)))[:len(dst)+4+len(out)]
			}
			return dst, nil
		},
		func(dst, src []byte) error {
			for block := range slices.Chunk(dst, minlz.MaxBlockSize) {
				end := 4 + binary.LittleEndian.Uint32(src)
				if _, err := minlz.Decode(block, src[4:end]); err != nil {
					return err
				}
				src = src[end:]
			}
			return nil
		},
	}
}

// commandCoder runs a program. Its start and its pipes are little beside gzip's work.
func commandCoder(program, level string) coder {
	run := func(flag string, dst, src []byte) ([]byte, error) {
		command, out := exec.Command(program, flag), bytes.NewBuffer(dst)
		command.Stdin, command.Stdout = bytes.NewReader(src), struct{ io.Writer }{out} // ReadFrom would outgrow dst
		err := command.Run()
		return out.Bytes(), err
	}
	return coder{
		program + level,
		func(dst, src []byte) ([]byte, error) { return run(level, dst, src) },
		func(dst, src []byte) error { _, err := run("-d", dst[:0], src); return err },
	}
}

// reportZstdInC reports what the zstd command's own benchmark measures, from memory to memory on one core.
func reportZstdInC(b *testing.B, data []byte, levels ...int) {
	path := filepath.Join(b.TempDir(), "data")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		b.Fatal(err)
	}
	for _, level := range levels {
		output, err := exec.Command("zstd", "-q", "-i1", fmt.Sprint("-b", level), path).Output()
		lines := strings.Split(strings.TrimSpace(string(output)), "\n")
		var size, ratio, encode, decode float64
		if err == nil {
			_, err = fmt.Sscanf(lines[len(lines)-1], "%d %f (%f) %f MB/s %f", new(int), &size, &ratio, &encode, &decode)
		}
		if err != nil {
			b.Fatalf("zstd -b%d: %v\n%s", level, err, output)
		}
		name := fmt.Sprint("zstd-", level)
		b.ReportMetric(100*size/float64(len(data)), name+":size")
		b.ReportMetric(encode, name+":encode")
		b.ReportMetric(decode, name+":decode")
	}
}

func copyCoder() coder {
	return coder{
		"copy",
		func(dst, src []byte) ([]byte, error) { return append(dst, src...), nil },
		func(dst, src []byte) error { copy(dst, src); return nil },
	}
}
