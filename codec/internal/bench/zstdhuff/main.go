// Command zstdhuff compares hzip with the Huffman coder inside zstd, on the middle
// 1 MiB of each file. It is a module of its own because it needs cgo, and the static
// library from Debian's libzstd-dev.
//
//	go run -C codec/internal/bench/zstdhuff . FILE...
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/hzip/hzip/codec"
)

const passes = 50

func main() {
	log.SetFlags(0)
	paths := os.Args[1:]
	if len(paths) == 0 {
		log.Fatal("usage: zstdhuff FILE...")
	}
	fmt.Println("| against zstd's huff0 | size | encode | decode |\n|---|--:|--:|--:|")
	printRow := func(name string, r [3]float64) {
		fmt.Printf("| %s | %.2fx | %.2fx | %.2fx |\n", name, r[0], r[1], r[2])
	}
	means := [3]float64{1, 1, 1}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			log.Fatal(err)
		}
		n := min(len(data), 1<<20)
		ratios, err := race(data[(len(data)-n)/2:][:n])
		if err != nil {
			log.Fatal(path, ": ", err)
		}
		printRow(filepath.Base(path), ratios)
		for i, ratio := range ratios {
			means[i] *= math.Pow(ratio, 1/float64(len(paths)))
		}
	}
	printRow("geometric mean", means)
}

// race returns hzip's size and its two speeds, as multiples of the peer's.
func race(data []byte) (ratios [3]float64, err error) {
	one := codec.WithConcurrency(1)
	coders := [2]struct {
		encode func(dst, src []byte) []byte
		decode func(dst, src []byte) error
	}{{
		func(dst, src []byte) []byte { return codec.Encode(dst, src, one) },
		func(dst, src []byte) error { _, err := codec.Decode(dst[:0], src, one); return err },
	}, {encode, decode}}

	room, plain := make([]byte, 0, 2*len(data)+1024), make([]byte, len(data))
	var sizes [2]float64
	encodes, decodes := [2]time.Duration{time.Hour, time.Hour}, [2]time.Duration{time.Hour, time.Hour}
	for range passes {
		for i, coder := range coders {
			clear(plain)
			start := time.Now()
			encoded := coder.encode(room, data)
			between := time.Now()
			if err := coder.decode(plain, encoded); err != nil {
				return ratios, err
			}
			decodes[i], encodes[i] = min(decodes[i], time.Since(between)), min(encodes[i], between.Sub(start))
			sizes[i] = float64(len(encoded))
			if !bytes.Equal(plain, data) {
				return ratios, fmt.Errorf("coder %d does not round-trip", i+1)
			}
		}
	}
	return [3]float64{sizes[0] / sizes[1], float64(encodes[1]) / float64(encodes[0]), float64(decodes[1]) / float64(decodes[0])}, nil
}
