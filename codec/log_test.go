package codec_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// A memoryLog is a codec.LogFile on a disk of some size.
type memoryLog struct {
	data        []byte
	offset      int64
	room        int // if it is not 0, the most that data may hold
	reads       int
	beforeWrite func() // runs once
	shared      bool
	appendOnly  bool
	writeOnly   bool
	// isRemote makes it act as over SFTP: the offset is the client's guess, and a write that fails counts as none.
	isRemote bool
}

func (m *memoryLog) Shared() bool { return m.shared }

func (m *memoryLog) ReadAt(p []byte, offset int64) (int, error) {
	m.reads++
	if m.writeOnly {
		return 0, fs.ErrPermission
	}
	return bytes.NewReader(m.data).ReadAt(p, offset)
}

func (m *memoryLog) WriteAt(p []byte, offset int64) (int, error) {
	if m.appendOnly {
		return 0, syscall.EPERM
	}
	return copy(m.data[offset:offset+int64(len(p))], p), nil
}

func (m *memoryLog) Seek(_ int64, whence int) (int64, error) {
	if whence == io.SeekEnd {
		m.offset = int64(len(m.data))
	}
	return m.offset, nil
}

func (m *memoryLog) Write(p []byte) (n int, err error) {
	if other := m.beforeWrite; other != nil {
		m.beforeWrite = nil
		other()
	}
	if m.room > 0 && len(m.data)+len(p) > m.room {
		p, err = p[:max(m.room-len(m.data), 0)], syscall.ENOSPC
	}
	m.data = append(m.data, p...)
	switch {
	case !m.isRemote:
		m.offset = int64(len(m.data))
	case err != nil:
		return 0, err
	default:
		m.offset += int64(len(p))
	}
	return len(p), err
}

func frameOf(text string) []byte { return codec.Encode(nil, []byte(text)) }

func logTo(t *testing.T, log *codec.Log, text string) {
	t.Helper()
	if _, err := log.Write(frameOf(text)); err != nil {
		t.Fatal(err)
	}
}

// wantLog reads the log from the front, and through its footers.
func wantLog(t *testing.T, file *memoryLog, want string) {
	t.Helper()
	got, err := codec.Decode(nil, file.data)
	if err != nil || string(got) != want {
		t.Fatalf("the log holds %q, want %q: %v", got, want, err)
	}
	z, err := codec.NewReaderAt(file, int64(len(file.data)))
	if err == nil {
		got, err = io.ReadAll(io.NewSectionReader(z, 0, z.Size()))
	}
	if err != nil || string(got) != want {
		t.Fatalf("its footers lead to %q, want %q: %v", got, want, err)
	}
}

// flushedFrame has three blocks. It continues the chain of before, unless that is empty.
func flushedFrame(t *testing.T, before []byte) []byte {
	var frame bytes.Buffer
	z := codec.NewWriter(&frame)
	if r, err := codec.NewReaderAt(bytes.NewReader(before), int64(len(before))); err == nil {
		z.ResetAppend(&frame, r)
	}
	for _, text := range []string{"one,", "two,", "the third block, which is longer than an index and a footer,"} {
		if _, err := io.WriteString(z, text); errors.Join(err, z.Flush()) != nil {
			t.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return frame.Bytes()
}

func TestLogMendsATearAtEveryByte(t *testing.T) {
	first := frameOf("first,")
	for _, whole := range [][]byte{flushedFrame(t, nil), slices.Concat(first, flushedFrame(t, nil)), slices.Concat(first, flushedFrame(t, first))} {
		for cut := range len(whole) {
			for _, zeros := range []int{0, 300} {
				file := &memoryLog{data: slices.Concat(whole[:cut], make([]byte, zeros))}
				intact, _ := codec.Decode(nil, file.data) // it ends in the tear
				logTo(t, codec.NewLog(file), "next")
				wantLog(t, file, string(intact)+"next")
			}
		}
	}
}

func TestLogMendsATearThatAnotherWriterHasAppendedTo(t *testing.T) {
	torn := flushedFrame(t, nil)
	for cut, kept := range map[int]string{3: "", 9: "", len(torn) - 45: "one,two,"} {
		file := new(memoryLog)
		log := codec.NewLog(file)
		logTo(t, log, "first,")
		file.data = slices.Concat(file.data, torn[:cut], frameOf("shell,"))
		logTo(t, log, "next")
		wantLog(t, file, "first,"+kept+"shell,next")
	}
}

func TestLogMendsATearThatCameJustBeforeItsOwnWrite(t *testing.T) {
	file := new(memoryLog)
	log := codec.NewLog(file)
	logTo(t, log, "first,")
	file.beforeWrite = func() { file.data = append(file.data, frameOf("torn")[:9]...) }
	logTo(t, log, "second,")
	logTo(t, log, "third")
	wantLog(t, file, "first,second,third")
}

func TestLogLeavesAWriteThatIsUnderWayAlone(t *testing.T) {
	other := frameOf("another writer's,")
	for cut := 1; cut < len(other); cut++ {
		for _, isRemote := range []bool{false, true} {
			file := &memoryLog{data: slices.Concat(frameOf("first,"), other[:cut]), isRemote: isRemote}
			file.beforeWrite = func() { file.data = append(file.data, other[cut:]...) }
			logTo(t, codec.NewLog(file), "next")
			wantLog(t, file, "first,another writer's,next")
		}
	}
}

func TestLogWorksAgainAfterAFullDisk(t *testing.T) {
	first := frameOf("first,")
	for room := range len(frameOf("lost")) {
		file := &memoryLog{data: slices.Clone(first), room: len(first) + room}
		log := codec.NewLog(file)
		for range 2 {
			if _, err := log.Write(frameOf("lost")); !errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("got %v", err)
			}
			wantLog(t, file, "first,")
		}
		file.room = 0
		logTo(t, log, "next")
		wantLog(t, file, "first,next")
	}
}

func TestLogStoresARetryOnce(t *testing.T) {
	frames := slices.Concat(frameOf("one,"), flushedFrame(t, nil))
	text, err := codec.Decode(nil, frames)
	must(t, err)
	for _, before := range [][]byte{nil, frameOf("")} {
		for room := 1; room < len(frames); room++ {
			file := &memoryLog{data: slices.Clone(before), room: len(before) + room}
			_, err := codec.NewLog(file).Write(frames)
			wantError(t, err, syscall.ENOSPC)
			file.room = 0
			_, err = codec.NewLog(file).Write(frames)
			must(t, err)
			wantLog(t, file, string(text))

			file = &memoryLog{data: slices.Clone(before), room: len(before) + room, appendOnly: true}
			log := codec.NewLog(file)
			_, err = log.Write(frames)
			for _, file.room = range []int{len(file.data) + 64 + room, 0} { // 64 zeros come first
				if err != nil {
					wantError(t, err, syscall.ENOSPC)
					_, err = log.Write(frames)
				}
			}
			must(t, err)
			got, _ := recoverAll(t, file.data)
			wantBytes(t, got, text)
		}
	}
}

func TestLogMendsTwoTearsAndKeepsTheFramesBetween(t *testing.T) {
	for _, torn := range tornFrames(t) {
		file := &memoryLog{data: slices.Concat(torn, bytes.Repeat(frameOf("line,"), 50), torn[:99])}
		log := codec.NewLog(file)
		logTo(t, log, "next")
		wantLog(t, file, strings.Repeat("line,", 50)+"next")
		must(t, log.Damage())
	}
}

func TestLogMendsATornEndBehindOldDamage(t *testing.T) {
	old := frameOf("old,")
	old[15] ^= 1
	file := &memoryLog{data: slices.Concat(old, frameOf("kept,"), frameOf("torn")[:9])}
	logTo(t, codec.NewLog(file), "next")
	wantLog(t, &memoryLog{data: file.data[len(old):]}, "kept,next")
}

func TestLogMendsAFrameOfSeveralSpans(t *testing.T) {
	const blocksInASpan = 4096
	stream, ends := chunked(t, bytes.Repeat([]byte("x"), blocksInASpan+2), 1)
	for kept, cut := range map[int]int{blocksInASpan: ends[blocksInASpan] - 1, blocksInASpan + 1: ends[blocksInASpan] + 1} {
		file := &memoryLog{data: slices.Clone(stream[:cut])}
		logTo(t, codec.NewLog(file), "next")
		wantLog(t, file, strings.Repeat("x", kept)+"next")
	}
}

// The last footer of the file is only the contents of a raw block here, and so is the tear after it.
func TestLogLeavesAnIntactBlockThatHoldsATornFile(t *testing.T) {
	contents := slices.Concat(synth.Noise(9000, 1), frameOf("nested"), codec.Encode(nil, synth.Noise(blockSize, 2))[:9000])
	stream, ends := inBlocks(t, contents)
	file := &memoryLog{data: slices.Clone(stream[:ends[0]])}
	logTo(t, codec.NewLog(file), "next")
	got, _ := recoverAll(t, file.data)
	wantBytes(t, got, append(contents, "next"...))
}

func TestLogAppendsBehindWhatItCannotMend(t *testing.T) {
	for name, file := range map[string]*memoryLog{
		"other data":  {data: append(frameOf("first,"), "plain text"...)},
		"append-only": {data: append(frameOf("first,"), frameOf("torn")[:9]...), appendOnly: true},
	} {
		before, log := slices.Clone(file.data), codec.NewLog(file)
		logTo(t, log, "next")
		wantError(t, log.Damage(), codec.ErrCorrupt)
		if got, _ := recoverAll(t, file.data); string(got) != "first,next" || !bytes.HasPrefix(file.data, before) {
			t.Errorf("%s: the log holds %q", name, got)
		}
	}
}

func TestLogSaysThatItCannotReadTheFile(t *testing.T) {
	file := &memoryLog{writeOnly: true}
	log := codec.NewLog(file)
	logTo(t, log, "first,")
	logTo(t, log, "second,")
	must(t, log.Damage()) // all of it is its own
	log = codec.NewLog(file)
	logTo(t, log, "third")
	wantError(t, log.Damage(), fs.ErrPermission)
	file.writeOnly = false
	wantLog(t, file, "first,second,third")
}

func TestLogRefusesAFileThatIsNotHzipData(t *testing.T) {
	for _, data := range []string{"plain text", "\x00\x00\x00\x00\x00\x00\x00an image"} {
		file := &memoryLog{data: []byte(data)}
		_, err := codec.NewLog(file).Write(frameOf("next"))
		wantError(t, err, codec.ErrHeader)
		wantBytes(t, file.data, []byte(data))
	}
}

func TestSalvageTellsAnInnerTearFromACut(t *testing.T) {
	for _, torn := range tornFrames(t) {
		stream := slices.Concat(torn, frameOf("appended"), torn[:99])
		z, err := codec.Salvage(bytes.NewReader(stream), int64(len(stream)))
		must(t, err)
		if !errors.Is(z.Err(), codec.ErrCorrupt) || errors.Is(z.Err(), io.ErrUnexpectedEOF) {
			t.Errorf("got %v", z.Err())
		}
	}
}

func TestManyFramesTakeFewReads(t *testing.T) {
	for _, size := range []int{50, 5000} {
		line := make([]byte, size)
		for i := range line {
			line[i] = byte(i * 7)
		}
		frames := 10 << 20 / size
		file := &memoryLog{data: bytes.Repeat(codec.Encode(nil, line), frames)}
		logTo(t, codec.NewLog(file), "")
		if file.reads > 1 {
			t.Errorf("the first append took %d reads", file.reads)
		}
		z, err := codec.NewReaderAt(file, int64(len(file.data)))
		if err != nil || file.reads > 120 {
			t.Fatalf("measuring took %d reads: %v", file.reads, err)
		}

		file.data, file.reads = append(file.data, frameOf("new")...), 0
		grown, err := z.Extend(int64(len(file.data)))
		if err != nil || file.reads > 3 || grown.Size() != int64(frames*size+3) {
			t.Fatalf("extending took %d reads: %v", file.reads, err)
		}
		got := make([]byte, 4)
		if _, err := grown.ReadAt(got, grown.Size()-4); err != nil || string(got) != string(line[size-1:])+"new" {
			t.Errorf("got %q, %v", got, err)
		}

		file.reads = 0
		if _, err := grown.WriteRange(io.Discard, 0, grown.Size()); err != nil || file.reads > frames+400 {
			t.Errorf("reading %d frames in order took %d reads: %v", frames, file.reads, err)
		}
	}
}
