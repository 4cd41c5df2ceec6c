package rsyncable

import (
	"bytes"
	"errors"
	"io"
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

// newBytes counts the bytes of the frames in after that before lacks, which rsync must send.
func newBytes(before, after []byte) (n int) {
	header := []byte(codec.Magic + "\x01\x00")
	known := map[string]bool{}
	for frame := range bytes.SplitSeq(before, header) {
		known[string(frame)] = true
	}
	for frame := range bytes.SplitSeq(after, header) {
		if !known[string(frame)] {
			n += len(frame)
		}
	}
	return n
}

func TestAnEditStaysLocalInALogOfFewLines(t *testing.T) {
	lines := []string{"GET /health 200 ok\n", "connection from 10.0.0.7 accepted, and handed to worker four....\n", "cache miss for key user:profile\n"}
	r := rand.New(rand.NewPCG(1, 2))
	for name, next := range map[string]func(i int) int{
		"at random": func(int) int { return r.IntN(3) },
		"in turn":   func(i int) int { return i % 3 },
	} {
		var plain []byte
		for i := 0; len(plain) < 16<<20; i++ {
			plain = append(plain, lines[next(i)]...)
		}
		before := compress(t, plain, 2, 1<<20)
		if !bytes.Equal(before, compress(t, plain, 1, 1001)) {
			t.Errorf("%s: the output depends on threads or on the sizes of writes", name)
		}
		after := compress(t, slices.Concat(plain[:3<<20], []byte("one more line\n"), plain[3<<20:]), 2, 1<<20)
		if sent, most := newBytes(before, after), map[string]int{"at random": 50, "in turn": 7}[name]; sent > len(after)/most {
			t.Errorf("%s: %d bytes of %d are new", name, sent, len(after))
		}
	}
}

func TestPiecesAreBoundedInInputWithoutBoundaries(t *testing.T) {
	compress(t, nil, 2, 1)
	for _, pattern := range []string{"\x00", "abc"} {
		plain := bytes.Repeat([]byte(pattern), 5<<20)
		summary, err := codec.Inspect(bytes.NewReader(compress(t, plain, 2, 1<<20)))
		if least := int64(len(plain) / maxPiece); err != nil || summary.Frames < least || summary.Frames > least+1 {
			t.Errorf("%q: %d frames, %v", pattern, summary.Frames, err)
		}
	}
}

type writerFunc func(p []byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func TestOutputNeverLooksWholeBeforeClose(t *testing.T) {
	var out []byte
	w := NewWriter(writerFunc(func(p []byte) (int, error) {
		if _, err := codec.Decode(nil, out); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("after %d bytes: %v", len(out), err)
		}
		out = append(out, p...)
		return len(p), nil
	}), 2, nil)
	plain := bytes.Repeat([]byte("abc"), 2<<20)
	_, _ = w.Write(plain) // Flush repeats an error
	if got, _ := codec.Decode(nil, out); len(got) == 0 || w.Flush() != nil {
		t.Fatal("nothing was written")
	}
	if got, err := codec.Decode(nil, out); !bytes.Equal(got, plain) || err == nil || w.Close() != nil {
		t.Errorf("a Flush gives %d bytes and %v", len(got), err)
	}
}

func TestHasCutsKnowsAWritersStream(t *testing.T) {
	noise := make([]byte, 3*maxPiece)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // it cannot fail
	for name, plain := range map[string][]byte{"noise": noise, "no boundary": bytes.Repeat([]byte("ab"), maxPiece)} {
		cut := Encode(nil, plain, 1, nil)
		joined := codec.Encode(codec.Encode(nil, plain[:100_001]), plain[100_001:])
		if !HasCuts(cut[:min(len(cut), StartSize)]) || HasCuts(joined) || HasCuts(codec.Encode(nil, plain)) {
			t.Errorf("%s: a stream is mistaken", name)
		}
	}
	if HasCuts(append(codec.Encode(nil, []byte("a line")), codec.Encode(nil, nil)...)) {
		t.Error("a short log has cuts")
	}
}
