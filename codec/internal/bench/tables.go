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

// printMeansByKind sets the kinds of data side by side.
func printMeansByKind(title string, r results, coders ...string) {
	var titles []string
	for _, kind := range kinds {
		titles = append(titles, fmt.Sprintf("%s (%d files), %%", kind.title, len(r.of(kind).files)), "encode", "decode")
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

// printQuotients gives one coder's metric over another's, for each file and in the mean.
func printQuotients(r results, quotients ...[2]string) {
	var titles []string
	for _, q := range quotients {
		titles = append(titles, q[0]+" / "+q[1])
	}
	printHeader("file", titles...)
	row := func(name string, r results) {
		cells := []string{name}
		for _, q := range quotients {
			cells = append(cells, fmt.Sprintf("%.2f", r.mean(q[0])/r.mean(q[1])))
		}
		printRow(cells...)
	}
	for _, f := range r.files {
		row(f.name, results{files: []file{f}})
	}
	row("mean", r)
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
