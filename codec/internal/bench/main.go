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
	"slices"
)

func main() {
	log.SetFlags(0)
	chartPath := flag.String("chart", "", "write a chart of size against speed to this SVG `file`")
	passes := flag.Int("passes", 5, "time each coder this often, and keep its best pass")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: bench [-chart FILE.svg] [-passes N] FOLDER")
	}
	folder, err := filepath.Abs(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	run := func(benchmark, godebug string, passes int) results {
		r, err := runBenchmark(benchmark, godebug, folder, passes)
		if err != nil {
			log.Fatal(err)
		}
		return r
	}

	peers := run("Peers", "", *passes)
	if len(peers.files) == 0 {
		log.Fatal(folder, " holds no file with data")
	}
	fmt.Printf("%s, kernel %s\n", peers.cpu, peers.kernel)
	printMeansByKind("whole files", peers, peerNames...)

	short := 10 * *passes // a pass over little data is more easily disturbed
	printHeader("speed", "encode", "decode", "worst encode", "worst decode")
	kernel := ""
	for _, godebug := range []string{"", "cpu.avx512f=off", "cpu.avx512f=off,cpu.avx2=off", "cpu.sse42=off"} {
		if r := run("Huffman", godebug, *passes); r.kernel != kernel {
			printRatio(r.kernel+" kernel against huff0", r, "hzip", "huff0")
			if kernel == "" {
				printRatio("the default against level 2", r, "hzip", "hzip-2")
			}
			kernel = r.kernel
		}
	}
	records := run("Records", "", short)
	printRatio("records of 1 to 16 bytes against huff0", results{files: records.files[:16]}, "hzip", "huff0")
	printRatio("records of 17 to 64 bytes against huff0", results{files: records.files[16:]}, "hzip", "huff0")
	printRatio("1 KiB inputs against huff0", run("1KiB", "", short), "hzip", "huff0")
	printRatio("16 KiB inputs against huff0", run("16KiB", "", *passes), "hzip", "huff0")
	printRatio("two threads against one, on whole files", run("Threads", "", *passes), "two", "one")

	byLevel := run("Levels", "", *passes)
	printMeansByKind("level", byLevel, slices.Concat(namesOf("hzip", levels), namesOf("zstd", zstdLevels))...)
	if *chartPath != "" {
		if err := os.WriteFile(*chartPath, drawChart(byLevel), 0o644); err != nil {
			log.Fatal(err)
		}
	}
	printAgainstZstd(byLevel.of(textAndCode))
	printSizes("flushed after each line", run("Flushed", "", 1), "hzip-9", "gzip")
	printSizes("small files", run("SmallFiles", "", 1), "hzip-9", "gzip-6")
}
