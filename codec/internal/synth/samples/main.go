// Samples writes two blocks of each kind of made-up data to standard output. CI compresses
// that on several processors, and compares the results.
package main

import (
	"log"
	"os"

	"github.com/hzip/hzip/codec/internal/block"
	"github.com/hzip/hzip/codec/internal/synth"
)

// batchSize gives each kind a batch of its own, so that what the encoder has learned of one does not hide the next.
const batchSize = 8 * block.MaxSize

func main() {
	for _, kind := range synth.Kinds {
		sample := make([]byte, batchSize)
		copy(sample, kind.Make(2*block.MaxSize, 1))
		if _, err := os.Stdout.Write(sample); err != nil {
			log.Fatal(err)
		}
	}
}
