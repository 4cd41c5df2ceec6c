package codec_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"syscall"
	"testing"

	"pgregory.net/rapid"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A history is a log, and what has happened to it.
type history struct {
	*rapid.T
	file    *memoryLog
	logs    [2]*codec.Log // of two processes
	entries []*entry
	next    uint64 // numbers the lines
	// wasTorn says that a tear or a flipped bit may be left for Recover.
	wasTorn bool
}

// An entry is a frame whose write has succeeded.
type entry struct {
	text       []byte // it starts with a label that nothing else has
	start, end int    // in the file
	stored     []byte
	isFlipped  bool
}

// bodies lead to each kind of block, and to frames that are longer and shorter than others' missing parts.
var bodies = []func(seed uint64) []byte{
	func(uint64) []byte { return nil },
	func(seed uint64) []byte { return synth.Text(59, seed) },
	func(seed uint64) []byte { return synth.Text(3000, seed) },
	func(seed uint64) []byte { return synth.Noise(9000, seed) },
	func(seed uint64) []byte { return synth.Log(5000, seed) },
	func(seed uint64) []byte { return synth.Weights(6000, seed, binary.LittleEndian) },
	func(seed uint64) []byte { return synth.Stereo(6000, seed, 2) },
	func(uint64) []byte { return make([]byte, 2*blockSize+9) },
	func(seed uint64) []byte { return synth.Noise(blockSize+500, seed) },
	func(seed uint64) []byte { return synth.NearCopies(2*blockSize, seed, blockSize+900, 3000) },
}

const labelSize = len("<line 000000>")

func (h *history) drawFrame() (text, frame []byte) {
	h.next++
	text = fmt.Appendf(nil, "<line %06d>", h.next)
	text = append(text, bodies[rapid.IntRange(0, len(bodies)-1).Draw(h.T, "body")](h.next)...)
	return text, codec.Encode(nil, text, repeats)
}

// drawCut prefers both ends of a frame, where its small items are.
func (h *history) drawCut(size int) int {
	cut := rapid.IntRange(1, size-1).Draw(h.T, "cut")
	if rapid.Bool().Draw(h.T, "from the end") {
		return size - cut
	}
	return cut
}

// acknowledge notes the frame that ends the file. After a retry, that may hold only a part of text.
func (h *history) acknowledge(text []byte, start int) {
	h.entries = append(h.entries, &entry{text: text, start: start, end: len(h.file.data), stored: bytes.Clone(h.file.data[start:])})
}

func (h *history) drawLog() *codec.Log {
	i := rapid.IntRange(0, len(h.logs)-1).Draw(h.T, "writer")
	if h.logs[i] == nil || rapid.IntRange(0, 3).Draw(h.T, "reopen") == 3 {
		h.logs[i] = codec.NewLog(h.file)
	}
	return h.logs[i]
}

func (h *history) write(*rapid.T) {
	text, frame := h.drawFrame()
	_, err := h.drawLog().Write(frame)
	must(h.T, err)
	h.acknowledge(text, len(h.file.data)-len(frame))
}

func (h *history) appendAsAShell(*rapid.T) {
	text, frame := h.drawFrame()
	h.file.data = append(h.file.data, frame...)
	h.acknowledge(text, len(h.file.data)-len(frame))
}

func (h *history) crash(*rapid.T) {
	_, frame := h.drawFrame()
	zeros := rapid.SampledFrom([]int{0, 0, 300}).Draw(h.T, "zeros")
	h.file.data = slices.Concat(h.file.data, frame[:h.drawCut(len(frame))], make([]byte, zeros))
	h.wasTorn = true
}

func (h *history) flipABit(t *rapid.T) {
	if len(h.entries) == 0 {
		t.Skip()
	}
	e := h.entries[len(h.entries)-1-rapid.IntRange(0, len(h.entries)-1).Draw(t, "age")]
	at := max(e.start+h.drawCut(e.end-e.start+1)-1, 2) // where no footer is left, only the first two bytes show hzip data
	h.file.data[at] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
	e.isFlipped, h.wasTorn = true, true
}

// fillTheDisk makes a write of one or two frames fail, and may try it again.
func (h *history) fillTheDisk(t *rapid.T) {
	text, frames := h.drawFrame()
	if rapid.Bool().Draw(t, "two frames") {
		text = append(text, "and a second frame"...)
		frames = codec.Encode(frames, []byte("and a second frame"))
	}
	log := h.drawLog()
	for range rapid.IntRange(1, 2).Draw(t, "failures") {
		// At the start of a file, a few bytes cannot be turned into padding.
		h.wasTorn = h.wasTorn || h.file.appendOnly || h.file.writeOnly || len(h.file.data) == 0
		h.file.room = len(h.file.data) + h.drawCut(len(frames))
		_, err := log.Write(frames)
		h.file.room = 0
		if err == nil { // there was room for what the first try had left
			h.acknowledge(text, len(h.file.data)-len(frameOf("")))
			return
		}
		wantError(t, err, syscall.ENOSPC)
	}
	if rapid.Bool().Draw(t, "retry") {
		_, err := log.Write(frames)
		must(t, err)
		h.acknowledge(text, len(h.file.data)-len(frameOf("")))
	}
}

// checkStored is the first rule: no frame that was written is overwritten.
func (h *history) checkStored(t *rapid.T) {
	for _, e := range h.entries {
		if !e.isFlipped && !bytes.Equal(h.file.data[e.start:e.end], e.stored) {
			t.Fatalf("%.13s was overwritten", e.text)
		}
	}
}

// checkRecovered is the third rule. The second is that no Write fails but on a full disk.
func (h *history) checkRecovered() {
	var recovered bytes.Buffer
	gaps := 0
	err := codec.Recover(&recovered, bytes.NewReader(h.file.data), func(codec.Gap) { gaps++ })
	if err != nil && (len(h.entries) > 0 || !errors.Is(err, codec.ErrHeader)) {
		h.Fatal(err)
	}
	if gaps > 0 && !h.wasTorn {
		h.Fatalf("%d gaps without a tear", gaps)
	}
	rest := recovered.Bytes()
	for _, e := range h.entries {
		count := bytes.Count(recovered.Bytes(), e.text[:labelSize])
		if count > 1 {
			h.Fatalf("%.13s is there %d times", e.text, count)
		}
		if e.isFlipped {
			continue
		}
		var found bool
		if _, rest, found = bytes.Cut(rest, e.text); !found {
			h.Fatalf("%.13s is missing, changed or out of order", e.text)
		}
	}
}

func TestLogKeepsItsRulesInAnyHistory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := &history{T: t, file: &memoryLog{appendOnly: rapid.IntRange(0, 3).Draw(t, "append-only") == 3}}
		h.file.writeOnly = rapid.IntRange(0, 4).Draw(t, "write-only") == 4
		t.Repeat(map[string]func(*rapid.T){
			"write":         h.write,
			"write again":   h.write,
			"shell":         h.appendAsAShell,
			"crash":         h.crash,
			"flip":          h.flipABit,
			"fill the disk": h.fillTheDisk,
			"":              h.checkStored,
		})
		h.write(t)
		h.checkStored(t)
		h.checkRecovered()
	})
}
