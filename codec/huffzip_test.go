package codec_test

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/synth"
)

func TestHuffZipFilesAreRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plain := append(drawPlain(t, blockSize), 0, 255)
		file := synth.HuffZip(plain, rapid.Uint64().Draw(t, "code"))
		for _, path := range sequentialPaths {
			got, err := path.read(file)
			must(t, err)
			wantBytes(t, got, plain)
		}
		checkSearch(t, func() *codec.Reader { return codec.NewReader(bytes.NewReader(file)) }, plain, plain[:2])
	})
}

func TestHuffZipRules(t *testing.T) {
	const a0, b1 = "a\x01\x00\x00\x00\x00", "b\x01\x01\x00\x00\x00"
	const b10, c11 = "b\x02\x01\x00\x00\x00", "c\x02\x03\x00\x00\x00"
	for name, test := range map[string]struct{ file, want string }{
		"two symbols":           {"\x03" + a0 + b1 + "\x00\x06", "abb"},
		"an empty last byte":    {"\x00" + a0 + b1 + "\x00\x0F\x00", "bbbbaaaa"},
		"symbol 0":              {"\x02\x00\x01\x00\x00\x00\x00" + b1 + "\x00\x02", "\x00b"},
		"first bit lowest":      {"\x05" + a0 + b10 + c11 + "\x00\x0D", "bca"},
		"no codes":              {"\x00" + a0 + b1 + "\x00\x00", ""},
		"no last byte":          {"\x00" + a0 + b1 + "\x00", ""},
		"one symbol":            {"\x01" + a0 + "\x00\x00", ""},
		"an incomplete code":    {"\x01" + a0 + b10 + "\x00\x00", ""},
		"one code twice":        {"\x01" + a0 + "b" + a0[1:] + "\x00\x00", ""},
		"descending symbols":    {"\x01" + b1 + a0 + "\x00\x00", ""},
		"an end inside a code":  {"\x02" + a0 + b10 + c11 + "\x00\x02", ""},
		"bits after the end":    {"\x01" + a0 + b1 + "\x00\x02", ""},
		"eight bits in the end": {"\x08" + a0 + b1 + "\x00\x00", ""},
	} {
		t.Run(name, func(t *testing.T) {
			z := codec.NewReader(iotest.OneByteReader(bytes.NewReader([]byte(test.file))))
			got, err := io.ReadAll(z)
			slow, slowErr := reference.HuffZip([]byte(test.file))
			wantBytes(t, got, []byte(test.want))
			if test.want == "" {
				if !aboutData(err) || slowErr == nil {
					t.Errorf("got %v, and from the reference %v", err, slowErr)
				}
			} else if err != nil || slowErr != nil || !z.IsHuffZip() || string(slow) != test.want {
				t.Errorf("got %v, and from the reference %q, %v", err, slow, slowErr)
			}
		})
	}
}
