package codec_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/reference"
	"github.com/hzip/hzip/codec/internal/rescue"
	"github.com/hzip/hzip/codec/internal/synth"
	"github.com/hzip/hzip/internal/attachment"
)

func TestOnlyACheckOfAttachmentsMindsADamagedBody(t *testing.T) {
	one := frameOf("one")
	stream := slices.Concat(one, hiding, frameOf("two"))
	for at := len(one); at < len(one)+len(hiding); at++ {
		damaged := with(stream, at, stream[at]^0x10)
		if _, err := codec.Decode(nil, damaged, codec.WithAttachmentChecks()); !aboutData(err) {
			t.Errorf("with byte %d damaged, the check gives %v", at, err)
		}
		if inBody := at - len(one) - attachment.HeadSize; inBody >= 0 && at < len(one)+len(hiding)-attachment.TailSize {
			checkStream(t, damaged, []byte("onetwo"))
		}
	}
}

func TestRecoveryNeverTakesABodyForData(t *testing.T) {
	one := frameOf("one")
	stream := slices.Concat(one, hiding, frameOf("two"))
	for from := len(one) - 30; from < len(one)+len(hiding); from++ {
		for _, length := range []int{1, 25, len(hiding)} {
			end := min(from+length, len(one)+len(hiding))
			for _, junk := range [][]byte{nil, synth.Noise(end-from, 1)} {
				if got, _ := recoverAll(t, slices.Concat(stream[:from], junk, stream[end:])); string(got) != "onetwo" {
					t.Fatalf("with bytes %d to %d lost, recovery gives %q", from, end, got)
				}
			}
		}
	}
}

func TestRecoveryPassesAnAttachmentThatItCannotSeeWhole(t *testing.T) {
	long := attachmentOf(make([]byte, 2*rescue.Lookahead+99))
	rest := synth.Noise(rescue.Lookahead+len(long)/2, 1)
	for name, c := range map[string]struct {
		attachment, rest []byte
		isDamaged        bool
	}{
		"whole":              {attachment: long},
		"torn":               {attachment: long[:999], rest: rest, isDamaged: true},
		"torn near the end":  {attachment: long[:999], isDamaged: true},
		"with a broken tail": {attachment: with(long, -1, 1), isDamaged: true},
	} {
		got, gaps := recoverAll(t, slices.Concat(frameOf("one"), c.attachment, codec.Encode(nil, c.rest), frameOf("two")))
		if !bytes.Equal(got, slices.Concat([]byte("one"), c.rest, []byte("two"))) || (len(gaps) > 0) != c.isDamaged {
			t.Errorf("%s: %d bytes, and the gaps %+v", name, len(got), gaps)
		}
	}
}

func TestALogMendsATornAttachmentAndKeepsAWholeOne(t *testing.T) {
	one := frameOf("one")
	for cut := 1; cut <= len(hiding); cut++ {
		for _, zeros := range []int{0, 300} {
			file := &memoryLog{data: slices.Concat(one, hiding[:cut], make([]byte, zeros))}
			log := codec.NewLog(file)
			_, err := log.Write(frameOf("two"))
			must(t, errors.Join(err, log.Damage()))
			checkStream(t, file.data, []byte("onetwo"))
			if bytes.Contains(file.data, hiding) != (cut == len(hiding)) {
				t.Fatalf("after a cut at %d, the log is %q", cut, file.data)
			}
		}
	}
}

func TestAFrameThatIsAppendedAfterAnAttachmentStartsAChain(t *testing.T) {
	checkStream(t, appended(t, append(frameOf("one"), hiding...), []byte("two")), []byte("onetwo"))
}

func TestFramesAreReadOneByOnePastAnAttachment(t *testing.T) {
	source := bytes.NewReader(slices.Concat(frameOf("one"), hiding, frameOf("two")))
	z := codec.NewReader(nil, codec.WithSingleFrame())
	for _, want := range []string{"one", "two"} {
		z.Reset(source)
		if got, err := io.ReadAll(z); string(got) != want || err != nil {
			t.Fatalf("got %q, %v", got, err)
		}
	}
}

// FuzzAttachments puts valid attachments around the fuzzer's bytes, so that their checks are no obstacle.
func FuzzAttachments(f *testing.F) {
	f.Add([]byte("a body"), uint8(0), uint8(0), frameOf("two"))
	f.Add(inverted(frameOf("two")), uint8(30), uint8(1), hiding)
	f.Fuzz(func(t *testing.T, body []byte, at, change uint8, rest []byte) {
		stored := attachmentOf(body)
		stored[int(at)%len(stored)] ^= change
		for _, middle := range [][]byte{stored, stored[:int(at)%len(stored)]} {
			stream := slices.Concat(frameOf("one"), middle, rest)
			checkAnyInput(t, stream)
			_, err := codec.Decode(nil, stream, codec.WithAttachmentChecks(), fuzzLimit)
			if want := reference.Verify(stream); (err == nil) != (want == nil) && !errors.Is(err, codec.ErrTooLarge) {
				t.Fatalf("the check gives %v, and the reference %v", err, want)
			}
		}
	})
}
