// Command bench compares hzip with other coders on the files of a folder, and
// prints the results as Markdown. It runs this package's benchmarks, so that
// the other coders stay out of all but test binaries.
//
//	go run ./codec/internal/bench [-chart FILE.svg] [-passes N] FOLDER
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

func main() {
	log.SetFlags(0)
	chartPath := flag.String("chart", "", "write a chart of size against speed to this SVG `file`")
	passes := flag.Int("passes", 5, "time each coder this often, and keep its best pass")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: bench [-chart FILE.svg] [-passes N] FOLDER")
	}
	folder, err := filepath.Abs(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	run := func(benchmark, godebug string) results {
		r, err := runBenchmark(benchmark, godebug, folder, *passes)
		if err != nil {
			log.Fatal(err)
		}
		return r
	}

	peers := run("Peers", "")
	fmt.Printf("%s, kernel %s\n", peers.cpu, peers.kernel)
	printFiles(peers)
	if *chartPath != "" {
		if err := os.WriteFile(*chartPath, drawChart(peers), 0o644); err != nil {
			log.Fatal(err)
		}
	}

	printHeader("geometric mean", "encode", "decode")
	printRatio(peers.kernel+" kernel against huff0", peers, "hzip", "huff0")
	last := peers
	for _, godebug := range []string{"cpu.avx512f=off", "cpu.avx512f=off,cpu.avx2=off"} {
		if r := run("Huffman", godebug); r.kernel != last.kernel {
			printRatio(r.kernel+" kernel against huff0", r, "hzip", "huff0")
			last = r
		}
	}
	printRatio(last.kernel+" kernel against Huffman-only flate", last, "hzip", "flate")
	printRatio("1 KiB inputs against huff0", run("1KiB", ""), "hzip", "huff0")
	printRatio("16 KiB inputs against huff0", run("16KiB", ""), "hzip", "huff0")
	printRatio("two threads against one", run("Threads", ""), "two", "one")
	printLevels(run("Levels", ""))
}
