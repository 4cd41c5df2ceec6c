package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

var (
	peerNames  = []string{"hzip", "hzip-7", "huff0", "flate", "s2", "minlz", "zstd", "copy"}
	levels     = []int{1, 2, 5, 6, 7, 8, 9}
	zstdLevels = []int{1, 3, 9}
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

// printMeansByKind sets the kinds of data side by side.
func printMeansByKind(title string, r results, coders ...string) {
	var titles []string
	for _, kind := range kinds {
		titles = append(titles, kind.title+": size, %", "encode", "decode")
	}
	printHeader(title, titles...)
	for _, coder := range coders {
		cells := []string{coder}
		for _, kind := range kinds {
			cells = append(cells, figures(coder, r.of(kind).mean)...)
		}
		printRow(cells...)
	}
}

func namesOf(coder string, levels []int) (names []string) {
	for _, level := range levels {
		names = append(names, fmt.Sprint(coder, "-", level))
	}
	return names
}

// printAgainstZstd sets each level with matches beside the levels of zstd that people would take in its place.
func printAgainstZstd(r results) {
	if len(r.files) == 0 {
		return
	}
	printHeader("text and programs", "size", "worst size", "encode", "decode")
	for _, pair := range [][2]string{
		{"hzip-7", "zstd-1"}, {"hzip-7", "zstd"}, {"hzip-8", "zstd-3"}, {"hzip-8", "zstd-default"}, {"hzip-9", "zstd-9"}, {"hzip-9", "zstd-best"},
	} {
		ours, theirs := pair[0], pair[1]
		mean := func(metric string) string { return fmt.Sprintf("%.2fx", r.mean(ours+metric)/r.mean(theirs+metric)) }
		size := func(f file) float64 { return f.metrics[ours+":size"] / f.metrics[theirs+":size"] }
		worst := slices.MaxFunc(r.files, func(a, b file) int { return cmp.Compare(size(a), size(b)) })
		printRow(ours+" against "+theirs, mean(":size"), fmt.Sprintf("%.2fx (%s)", size(worst), worst.name), mean(":encode"), mean(":decode"))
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

// printSizes gives each coder's size for each file.
func printSizes(title string, r results, coders ...string) {
	printHeader(title+", %", coders...)
	for _, f := range r.files {
		cells := []string{f.name}
		for _, coder := range coders {
			cells = append(cells, fmt.Sprintf("%.1f", f.metrics[coder+":size"]))
		}
		printRow(cells...)
	}
}
