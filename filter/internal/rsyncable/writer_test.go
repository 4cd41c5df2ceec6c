package rsyncable

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
)

func compress(t *testing.T, plain []byte, threads, writeSize int) []byte {
	var out bytes.Buffer
	w := NewWriter(&out, threads, nil)
	for p := range slices.Chunk(plain, writeSize) {
		_, _ = w.Write(p) // Close repeats an error
	}
	closeErr := w.Close()
	if got, err := codec.Decode(nil, out.Bytes()); errors.Join(closeErr, err) != nil || !bytes.Equal(got, plain) {
		t.Fatalf("got other bytes: %v, %v", closeErr, err)
	}
	return out.Bytes()
}

func TestOutputIsTheSameAfterAnEdit(t *testing.T) {
	plain, r := make([]byte, 8<<20), rand.New(rand.NewPCG(1, 2))
	for i := range plain {
		plain[i] = "ACGT"[r.IntN(4)]
	}
	before := compress(t, plain, 1, 1<<20)
	if !bytes.Equal(before, compress(t, plain, 3, 1001)) {
		t.Error("the output depends on threads or on the sizes of writes")
	}
	if usual := len(codec.Encode(nil, plain)); len(before) > usual*101/100 {
		t.Errorf("%d bytes, against %d", len(before), usual)
	}
	after := compress(t, slices.Concat(plain[:2<<20], []byte("inserted"), plain[2<<20:]), 2, 1<<20)
	if !bytes.HasPrefix(after, before[:len(before)/8]) || !bytes.HasSuffix(after, before[len(before)*3/8:]) {
		t.Error("the edit changed frames far from it")
	}
}

func TestInputWithoutBoundaries(t *testing.T) {
	compress(t, nil, 2, 1)
	for _, pattern := range []string{"\x00", "abc"} {
		if out := compress(t, bytes.Repeat([]byte(pattern), 5<<20), 2, 1<<20); bytes.Count(out, []byte(codec.Magic+"\x01\x00")) != (len(pattern)*5+1)/2 {
			t.Errorf("%q: the frames are not of the largest size", pattern)
		}
	}
}
