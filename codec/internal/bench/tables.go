package main

import (
	"fmt"
	"strings"
)

var (
	peerNames = []string{"hzip", "huff0", "flate", "s2", "zstd", "copy"}
	levels    = []int{1, 2, 5, 7, 8, 9}
)

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHeader(first string, rest ...string) {
	fmt.Println()
	printRow(append([]string{first}, rest...)...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(rest)))
}

// printFiles prints one table for each metric.
func printFiles(r results) {
	for _, table := range []struct{ title, metric, format string }{
		{"size, %", ":size", "%.1f"}, {"encode, MB/s", ":encode", "%.0f"}, {"decode, MB/s", ":decode", "%.0f"},
	} {
		printHeader(table.title, peerNames...)
		row := func(name string, value func(metric string) float64) {
			cells := []string{name}
			for _, coder := range peerNames {
				cells = append(cells, fmt.Sprintf(table.format, value(coder+table.metric)))
			}
			printRow(cells...)
		}
		for _, f := range r.files {
			row(f.name, func(metric string) float64 { return f.metrics[metric] })
		}
		row("geometric mean", r.mean)
	}
}

func printRatio(title string, r results, ours, theirs string) {
	ratio := func(metric string) string { return fmt.Sprintf("%.2fx", r.mean(ours+metric)/r.mean(theirs+metric)) }
	printRow(title, ratio(":encode"), ratio(":decode"))
}

func printLevels(r results) {
	printHeader("level", "size, %", "encode, MB/s", "decode, MB/s")
	for _, level := range levels {
		name := fmt.Sprint("-", level)
		printRow(name, fmt.Sprintf("%.1f", r.mean(name+":size")),
			fmt.Sprintf("%.0f", r.mean(name+":encode")), fmt.Sprintf("%.0f", r.mean(name+":decode")))
	}
}
