package codec_test

import (
	"bytes"
	"testing"

	"github.com/hzip/hzip/codec"
)

func TestAStreamStartsWithMagic(t *testing.T) {
	if stream := codec.Encode(nil, nil, codec.WithLevel(codec.LevelArchive)); len(codec.Magic) != 4 || !bytes.HasPrefix(stream, []byte(codec.Magic)) {
		t.Errorf("%q does not start with %q", stream, codec.Magic)
	}
}
