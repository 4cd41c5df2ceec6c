package hzipfs_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

const logFlags = os.O_WRONLY | os.O_CREATE | os.O_APPEND

// logLine has 59 bytes.
func logLine(i int) []byte {
	return fmt.Appendf(nil, "2026/01/02 15:04:%02d request %08d served in %04d ms: ok\n", i%60, i*7919, i*31%10000)[:59]
}

func TestWithMergingALogStaysSmall(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		for _, reopen := range []bool{false, true} {
			z, used := metered(base, hzipfs.WithLogMerging())
			name, text := fmt.Sprint("log-", reopen), []byte(nil)
			f := open(t, z, name, logFlags)
			wantStored(t, base, name+".hzip", nil)
			for i := range 5000 {
				if reopen {
					must(t, f.Close())
					f = open(t, z, name, logFlags)
				}
				must(t, errorOf(f.Write(logLine(i))))
				text = append(text, logLine(i)...)
				if info, err := base.Stat(name + ".hzip"); err != nil || i > 50 && info.Size() > int64(len(text)) {
					t.Fatalf("%d bytes of text take %d: %v", len(text), info.Size(), err)
				}
				if i%499 == 0 {
					wantStored(t, base, name+".hzip", text)
				}
			}
			used.atMost(t, "the log", 80*len(text), 25*len(text))
			must(t, f.Close())
			wantStored(t, base, name+".hzip", text)
		}
	})
}

func TestWritersCreateAndShareALog(t *testing.T) {
	for _, base := range []afero.Fs{afero.NewMemMapFs(), onDisk(t), wrappingFiles(onDisk(t)), struct{ afero.Fs }{onDisk(t)}} {
		testfs.SkipOnWindowsDisk(t, base, testfs.AppendsRace)
		for round := range 30 {
			name, lines := fmt.Sprint("log", round), 3+300*(round%15/14)
			if base.Name() == "MemMapFS" { // its O_EXCL is not atomic
				write(t, base, name+".hzip", nil)
			}
			var want []string
			for i := range 3 * lines {
				want = append(want, fmt.Sprintln(i, strings.Repeat("x", i*i%9000)))
			}
			inParallel(t, 3, func(i int) error {
				z := hzipfs.New(base)
				f, err := z.OpenFile(name, logFlags, 0o644)
				if err != nil {
					return err
				}
				for j, line := range want[i*lines:][:lines] {
					err = errors.Join(err, errorOf(f.WriteString(line)))
					if j%50 == 0 {
						err = errors.Join(err, errorOf(afero.ReadFile(z, name)))
					}
				}
				return errors.Join(err, f.Close())
			})
			got, err := afero.ReadFile(hzipfs.New(base), name)
			slices.Sort(want)
			if err != nil || !slices.Equal(slices.Sorted(strings.Lines(string(got))), want) {
				t.Fatalf("%T: lines were lost or mixed: %v", base, err)
			}
		}
	}
}

func TestRotationLosesNothing(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
		old, many := open(t, z, "log", logFlags), bytes.Repeat(logLine(1), 100)
		must(t, errorOf(old.WriteString("before\n")), base.Rename("log.hzip", "log.1.hzip"))
		fresh := open(t, z, "log", logFlags)
		for line := range slices.Chunk(many, 59) {
			must(t, errorOf(old.Write(line)), errorOf(fresh.Write(line[:9])))
		}
		must(t, old.Close())
		wantFile(t, z, "log.1", append([]byte("before\n"), many...))
		wantFile(t, z, "log", bytes.Repeat(many[:9], 100))

		// logrotate's copytruncate
		must(t, open(t, base, "log.hzip", os.O_WRONLY|os.O_TRUNC).Close(), errorOf(fresh.WriteString("after")), fresh.Close())
		wantStored(t, base, "log.hzip", []byte("after"))
	})
}

func TestEachWriteIsOneWriteOfAFrameThatStandsAlone(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, _ *hzipfs.Fs) {
		z, used := metered(base)
		f, want := open(t, z, "log", logFlags), codec.Encode(nil, nil)
		wantFile(t, base, "log.hzip", want)
		for i := range 300 {
			data := testfs.Data(1+i*i*i/30, uint64(i))
			clear(used.calls)
			must(t, errorOf(f.Write(data)))
			want = codec.Encode(want, data)
			if used.calls["write"] != 1 || used.calls["rename"]+used.calls["open"] > 0 {
				t.Fatalf("the calls were %v", used.calls)
			}
		}
		wantFile(t, base, "log.hzip", want)
		must(t, f.Close())
	})
}

func TestLongLogIsOpenedAtOnceAndMeasuredOnce(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, other *hzipfs.Fs) {
		const frames = 100_000
		write(t, base, "log.hzip", bytes.Repeat(codec.Encode(nil, logLine(1)), frames))
		z, used := metered(base)
		f := open(t, z, "log", logFlags)
		must(t, errorOf(f.Write(logLine(2))), appendTo(z, "log", logLine(3)))
		used.atMost(t, "opening and appending", 3000, 300)

		for i := range int64(3) {
			clear(used.calls)
			byName, err := z.Stat("log")
			must(t, err)
			byHandle, err := f.Stat()
			must(t, err)
			if want := 59 * (frames + 2 + i); byName.Size() != want || byHandle.Size() != want || used.calls["read"] > 100 {
				t.Errorf("sizes %d and %d in %d reads, want %d", byName.Size(), byHandle.Size(), used.calls["read"], want)
			}
			if i > 0 {
				used.atMost(t, "a later Stat", 3000, 0)
			}
			clear(used.bytes)
			must(t, appendTo(other, "log", logLine(4)))
		}

		// The size that was found is of no use once the log has been emptied, and has grown again.
		write(t, base, "log.hzip", bytes.Repeat(codec.Encode(nil, logLine(1)[:50]), 2*frames))
		if info, err := z.Stat("log"); err != nil || info.Size() != 50*2*frames {
			t.Errorf("got %v, %v", info, err)
		}
		must(t, f.Close())
	})
}

func TestReaderAtTheEndSeesWhatOthersAppend(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		write(t, base, "log.hzip", nil)
		reader := open(t, z, "log", os.O_RDONLY)
		wantRest := func(want string) {
			t.Helper()
			if got, err := io.ReadAll(reader); string(got) != want || err != nil {
				t.Fatalf("got %q, %v; want %q", got, err, want)
			}
		}
		wantRest("")
		for _, writer := range []afero.Fs{hzipfs.New(base), z, hzipfs.New(base)} {
			must(t, appendTo(writer, "log", []byte("line\n")))
			wantRest("line\n")
		}
		write(t, base, "log.hzip", nil) // copytruncate
		wantRest("")
		must(t, appendTo(hzipfs.New(base), "log", []byte("anew\n")), errorOf(reader.Seek(0, io.SeekStart)))
		wantRest("anew\n")
		must(t, reader.Close())
	})
}

func TestALogIsEmptiedAndEditedInPlace(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		testfs.SkipOnWindowsDisk(t, base, testfs.OpenFilesStay)
		editors := []afero.Fs{z}
		if runtime.GOOS == "linux" && base.Name() == "OsFs" {
			editors = append(editors, hzipfs.New(base), hzipfs.New(wrappingFiles(base)))
		}
		for _, editor := range editors {
			log := open(t, z, "log", logFlags)
			must(t, errorOf(log.WriteString("dropped,")))
			write(t, editor, "log", []byte("new,"))
			f, want := open(t, editor, "log", os.O_WRONLY), "New,last"
			must(t, errorOf(f.WriteString("N")))
			if editor == afero.Fs(z) {
				must(t, f.Close())
			} else { // a line could come between the copy of the file and its replacement
				wantMessage(t, f.Close(), "open as a log")
				want = "new,last"
			}
			must(t, base.Rename("log.hzip", "moved.hzip"), errorOf(log.WriteString("last")), log.Close())
			wantStored(t, base, "moved.hzip", []byte(want))
		}
	})
}

func TestTheSameHandleWorksAfterAFullDisk(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, other *hzipfs.Fs) {
		full := false
		z := hzipfs.New(&testfs.Hooked{Fs: base, Before: func(c testfs.Call) error {
			if full && c.Op == "write" {
				return syscall.ENOSPC
			}
			return nil
		}})
		f := open(t, z, "log", logFlags)
		must(t, errorOf(f.WriteString("one,")))
		full = true
		wantError(t, errorOf(f.Write(testfs.Data(3*blockSize, 1))), syscall.ENOSPC)
		wantFile(t, other, "log", []byte("one,"))
		full = false
		must(t, errorOf(f.WriteString("two")), f.Close())
		wantStored(t, base, "log.hzip", []byte("one,two"))
	})
}

func TestATornLogIsMendedInPlaceWhereverItHasGone(t *testing.T) {
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		if base.Name() == "OsFs" && runtime.GOOS != "linux" {
			t.Skip("only Linux can open a moved file again")
		}
		data := testfs.Data(2*blockSize, 1)
		f := open(t, z, "log", logFlags)
		must(t, errorOf(f.Write(data)))
		tear(t, base, "log.hzip", 100)
		must(t, base.Rename("log.hzip", "moved.hzip"), errorOf(f.WriteString("next")), f.Close())
		wantStored(t, base, "moved.hzip", append(data[:blockSize], "next"...))
	})
}

func TestAFrameThatAnotherWriterIsStillWritingIsLeftAlone(t *testing.T) {
	base := onDisk(t)
	frame := codec.Encode(nil, []byte("slow,"))
	slow := open(t, base, "log.hzip", logFlags)
	must(t, errorOf(slow.Write(frame[:20])))
	inParallel(t, 2, func(i int) error {
		if i == 0 {
			return appendTo(hzipfs.New(base), "log", []byte("quick"))
		}
		time.Sleep(50 * time.Millisecond)
		return errors.Join(errorOf(slow.Write(frame[20:])), slow.Close())
	})
	wantStored(t, base, "log.hzip", []byte("slow,quick"))
}
