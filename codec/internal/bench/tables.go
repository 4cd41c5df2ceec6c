package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

var (
	peerNames = []string{"hzip", "hzip-7", "huff0", "flate", "s2", "minlz", "zstd", "copy"}
	levels    = []int{1, 2, 5, 6, 7, 8, 9}
)

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(first string, rest ...string) {
	fmt.Println()
	printRow(append([]string{first}, rest...)...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(rest)))
}

// figures formats a coder's size and its two speeds.
func figures(coder string, value func(metric string) float64) []string {
	return []string{
		fmt.Sprintf("%.1f", value(coder+":size")),
		fmt.Sprintf("%.0f", value(coder+":encode")), fmt.Sprintf("%.0f", value(coder+":decode")),
	}
}

func printFiles(r results, coders ...string) {
	var titles []string
	for _, coder := range coders {
		titles = append(titles, coder+", %", "encode", "decode")
	}
	printHeader("file", titles...)
	for _, f := range r.files {
		cells := []string{f.name}
		for _, coder := range coders {
			cells = append(cells, figures(coder, func(metric string) float64 { return f.metrics[metric] })...)
		}
		printRow(cells...)
	}
}

func printMeans(title string, r results, coders ...string) {
	printHeader(title, "size, %", "encode", "decode")
	for _, coder := range coders {
		printRow(append([]string{coder}, figures(coder, r.mean)...)...)
	}
}

// printRatio gives the mean speeds against a peer's, and the worst of any file.
func printRatio(title string, r results, ours, theirs string) {
	cells, worst := []string{title}, []string{}
	for _, direction := range []string{":encode", ":decode"} {
		ratio := func(f file) float64 { return f.metrics[ours+direction] / f.metrics[theirs+direction] }
		f := slices.MinFunc(r.compressible(), func(a, b file) int { return cmp.Compare(ratio(a), ratio(b)) })
		cells = append(cells, fmt.Sprintf("%.2fx", r.mean(ours+direction)/r.mean(theirs+direction)))
		worst = append(worst, fmt.Sprintf("%.2fx (%s)", ratio(f), f.name))
	}
	printRow(append(cells, worst...)...)
}
