package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

// forEachFile runs a benchmark on each file in $HZIP_CORPUS, or on made-up text.
func forEachFile(b *testing.B, run func(b *testing.B, data []byte)) {
	fmt.Println("kernel:", codec.Kernel())
	dir := os.Getenv("HZIP_CORPUS")
	if dir == "" {
		b.Run("synthetic.txt", func(b *testing.B) { run(b, synth.Text(8<<20, 1)) })
		return
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		b.Fatal(err)
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 || entry.Name()[0] == '.' {
			continue
		}
		b.Run(entry.Name(), func(b *testing.B) {
			data, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			run(b, data)
		})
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

// BenchmarkPeers compares the default level with other coders.
func BenchmarkPeers(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, hzipCoder("hzip"), huff0Coder(), flateCoder(), s2Coder(), zstdCoder(), copyCoder())
	})
}

// BenchmarkHuffman compares it with the other Huffman coders alone.
func BenchmarkHuffman(b *testing.B) {
	forEachFile(b, func(b *testing.B, data []byte) {
		race(b, [][]byte{data}, hzipCoder("hzip"), huff0Coder(), flateCoder())
	})
}

// BenchmarkLevels compares the levels. Level 2 is the default without probing.
func BenchmarkLevels(b *testing.B) {
	var coders []coder
	for _, level := range levels {
		coders = append(coders, hzipCoder(fmt.Sprint("-", level), codec.WithLevel(level)))
	}
	forEachFile(b, func(b *testing.B, data []byte) { race(b, [][]byte{data}, coders...) })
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

func benchmarkSmall(b *testing.B, size int) {
	forEachFile(b, func(b *testing.B, data []byte) {
		var inputs [][]byte
		for at := 0; at < len(data); at += max(size, len(data)/256) {
			inputs = append(inputs, data[at:min(at+size, len(data))])
		}
		race(b, inputs, streamCoder(), huff0Coder())
	})
}
