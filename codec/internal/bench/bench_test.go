package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// forEachFile runs a benchmark on each file in $HZIP_CORPUS, or on made-up text.
func forEachFile(b *testing.B, run func(b *testing.B, data []byte)) {
	fmt.Println("kernel:", codec.Kernel())
	if os.Getenv("HZIP_CORPUS") == "" {
		b.Run("synthetic.txt", func(b *testing.B) { run(b, synth.Text(8<<20, 1)) })
	}
	forEachPath(b, func(path string) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			data, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			run(b, data)
		})
	})
}

// forEachPath visits the files in $HZIP_CORPUS that have data and are not hidden.
func forEachPath(b *testing.B, visit func(path string)) {
	dir := os.Getenv("HZIP_CORPUS")
	if dir == "" {
		return
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		b.Fatal(err)
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && entry.Name()[0] != '.' {
			visit(path)
		}
	}
}

// race times each coder on the inputs, both ways. The coders take turns, so a
// busy machine slows them alike, and each reports its fastest pass.
func race(b *testing.B, inputs [][]byte, coders ...coder) {
	size := 0
	for _, input := range inputs {
		size += len(input)
	}
	space, plain := make([]byte, size+size/4+1024*len(inputs)), make([]byte, size)
	encoded := make([][]byte, len(inputs))
	encodeTimes, decodeTimes := make([][]time.Duration, len(coders)), make([][]time.Duration, len(coders))
	sizes, want := make([]int, len(coders)), bytes.Join(inputs, nil)
	for b.Loop() {
		for c, coder := range coders {
			start, at := time.Now(), 0
			for i, input := range inputs {
				var err error
				if encoded[i], err = coder.encode(space[at:at], input); err != nil {
					b.Fatal(coder.name, err)
				}
				at += len(encoded[i])
			}
			encodeTimes[c], sizes[c] = append(encodeTimes[c], time.Since(start)), at

			clear(plain)
			start, at = time.Now(), 0
			for i, input := range inputs {
				if err := coder.decode(plain[at:at+len(input):at+len(input)], encoded[i]); err != nil {
					b.Fatal(coder.name, err)
				}
				at += len(input)
			}
			decodeTimes[c] = append(decodeTimes[c], time.Since(start))
			if !bytes.Equal(plain, want) {
				b.Fatal(coder.name, "does not round-trip")
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	for c, coder := range coders {
		b.ReportMetric(100*float64(sizes[c])/float64(size), coder.name+":size")
		b.ReportMetric(float64(size)/1e6/slices.Min(encodeTimes[c]).Seconds(), coder.name+":encode")
		b.ReportMetric(float64(size)/1e6/slices.Min(decodeTimes[c]).Seconds(), coder.name+":decode")
	}
}

// BenchmarkPeers compares the default level and level 7 with other coders.
func BenchmarkPeers(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, hzipCoder("hzip"), levelCoder(7),
			huff0Coder(), flateCoder(), s2Coder(), minlzCoder(), zstdCoder(), copyCoder())
	})
}

// middle returns n bytes from the middle of data, or all of it.
func middle(data []byte, n int) []byte {
	n = min(n, len(data))
	return data[(len(data)-n)/2:][:n]
}

// BenchmarkHuffman compares it with level 2 and huff0, on whole files.
func BenchmarkHuffman(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, hzipCoder("hzip"), levelCoder(2), huff0Coder())
	})
}

// BenchmarkRecords does so on made-up records of every width.
func BenchmarkRecords(b *testing.B) {
	for width := 1; width <= 64; width++ {
		b.Run(fmt.Sprint(width), func(b *testing.B) {
			race(b, [][]byte{synth.Walks(1<<20, 1, width)[1:]}, hzipCoder("hzip"), huff0Coder())
		})
	}
}

// BenchmarkLevels compares the levels with those of zstd, and with other coders, on whole files.
func BenchmarkLevels(b *testing.B) {
	coders := []coder{huff0Coder(), minlzCoder()}
	for _, level := range levels {
		coders = append(coders, levelCoder(level))
	}
	coders = append(coders, zstdCoder(), goZstdCoder("zstd-default", zstd.SpeedDefault), goZstdCoder("zstd-best", zstd.SpeedBestCompression))
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, coders...)
		reportZstdInC(b, data, zstdLevels...)
	})
}

// BenchmarkHardInputs runs levels 7 to 9 on prose, and on what slows searches for repeats.
func BenchmarkHardInputs(b *testing.B) {
	const n = 1 << 20
	inputs := map[string][]byte{
		"prose": synth.Prose(n, 1), "runs": synth.Sparse(n, 1),
		"two-symbols": synth.Shuffled([]int{n / 2, n / 2}, 1), "one-rare-symbol": synth.Shuffled([]int{n - n/40, n / 40}, 1),
	}
	for _, period := range []int{1, 2, 3, 7, 100, 5000} {
		for _, every := range []int{8, 30, 120, n} {
			inputs[fmt.Sprintf("period-%d-changed-every-%d", period, every)] = synth.NearCopies(n, 1, period, every)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		b.Run(name, func(b *testing.B) { race(b, [][]byte{inputs[name]}, levelCoder(7), levelCoder(8), levelCoder(9)) })
	}
}

// BenchmarkThreads compares two threads with one.
func BenchmarkThreads(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, hzipCoder("two", codec.WithConcurrency(2)), hzipCoder("one"))
	})
}

// Benchmark1KiB codes many small inputs with one reused Writer and Reader.
func Benchmark1KiB(b *testing.B) { benchmarkSmall(b, 1<<10) }

// Benchmark16KiB is Benchmark1KiB for larger inputs.
func Benchmark16KiB(b *testing.B) { benchmarkSmall(b, 16<<10) }

// BenchmarkSmallCallsAtLevel8 compares that with klauspost's default, which has tables to clear too.
func BenchmarkSmallCallsAtLevel8(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		for _, size := range []int{4 << 10, 16 << 10} {
			b.Run(fmt.Sprint(size), func(b *testing.B) {
				race(b, slices.Collect(slices.Chunk(middle(data, 1<<20), size)), levelCoder(8), goZstdCoder("zstd-default", zstd.SpeedDefault))
			})
		}
	})
}

func benchmarkSmall(b *testing.B, size int) {
	forEachFile(b, func(b *testing.B, data []byte) {
		var inputs [][]byte
		for at := 0; at < len(data); at += max(size, len(data)/256) {
			inputs = append(inputs, data[at:min(at+size, len(data))])
		}
		race(b, inputs, streamCoder(), huff0Coder())
	})
}

// BenchmarkFlushed flushes after each of the first lines of a text, as a live log does.
func BenchmarkFlushed(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		if !slices.Contains([]string{".jsonl", ".csv", ".log", ".txt"}, filepath.Ext(b.Name())) {
			b.Skip("it is not made of lines")
		}
		text := data[:min(len(data), 1<<20)]
		var ours, theirs bytes.Buffer
		for b.Loop() {
			ours.Reset()
			theirs.Reset()
			flushEachLine(b, codec.NewWriter(&ours, codec.WithLevel(codec.LevelSmallest)), text)
			flushEachLine(b, gzip.NewWriter(&theirs), text)
		}
		b.ReportMetric(100*float64(ours.Len())/float64(len(text)), "hzip-9:size")
		b.ReportMetric(100*float64(theirs.Len())/float64(len(text)), "gzip:size")
	})
}

type flusher interface {
	io.WriteCloser
	Flush() error
}

func flushEachLine(b *testing.B, w flusher, text []byte) {
	for line := range bytes.Lines(text) {
		_, err := w.Write(line)
		if err = errors.Join(err, w.Flush()); err != nil {
			b.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkSmallFiles compares the sizes of level 9 and gzip on pieces of text and programs.
func BenchmarkSmallFiles(b *testing.B) {
	for _, size := range []int{4 << 10, 32 << 10, 256 << 10} {
		var pieces [][]byte
		forEachPath(b, func(path string) {
			data, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			for i := 0; i < 8 && textAndCode.has(path); i++ {
				piece := data[len(data)/8*i:]
				pieces = append(pieces, bytes.Clone(piece[:min(size, len(piece))]))
			}
		})
		if len(pieces) > 0 {
			b.Run(fmt.Sprint(size>>10, "KiB"), func(b *testing.B) { race(b, pieces, levelCoder(9), commandCoder("gzip", "-6")) })
		}
	}
}
