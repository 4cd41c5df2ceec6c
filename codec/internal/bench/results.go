package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

const thisPackage = "github.com/hzip/hzip/codec/internal/bench"

// results are what one benchmark reported.
type results struct {
	cpu, kernel string
	files       []file
}

// A file has metrics named "coder:size" (per cent), and "coder:encode" and
// "coder:decode" (MB/s of plain data).
type file struct {
	name    string
	metrics map[string]float64
}

var resultLine = regexp.MustCompile(`^Benchmark\w+/(\S+?)(?:-\d+)?\s+\d+\s+(.*)`)

func runBenchmark(name, godebug, folder string, passes int) (r results, err error) {
	command := exec.Command("go", "test", "-run=^$", "-timeout=0", "-bench=^Benchmark"+name+"$",
		fmt.Sprintf("-benchtime=%dx", passes), thisPackage)
	command.Env = append(os.Environ(), "HZIP_CORPUS="+folder, "GODEBUG="+godebug)
	output, err := command.CombinedOutput()
	if err != nil {
		return r, fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	for line := range strings.SplitSeq(string(output), "\n") {
		if cpu, ok := strings.CutPrefix(line, "cpu: "); ok {
			r.cpu = strings.TrimSpace(cpu)
		} else if kernel, ok := strings.CutPrefix(line, "kernel: "); ok {
			r.kernel = kernel
		} else if match := resultLine.FindStringSubmatch(line); match != nil {
			f := file{match[1], map[string]float64{}}
			for words := strings.Fields(match[2]); len(words) >= 2; words = words[2:] {
				if f.metrics[words[1]], err = strconv.ParseFloat(words[0], 64); err != nil {
					return r, err
				}
			}
			r.files = append(r.files, f)
		}
	}
	return r, nil
}

// compressible leaves out the files that no coder shrinks, and all merely copy,
// unless there are no others.
func (r results) compressible() (files []file) {
	for _, f := range r.files {
		for metric, value := range f.metrics {
			if strings.HasSuffix(metric, ":size") && value < 99 {
				files = append(files, f)
				break
			}
		}
	}
	if files == nil {
		return r.files
	}
	return files
}

// mean is a metric's geometric mean over the compressible files.
func (r results) mean(metric string) float64 {
	files, sum := r.compressible(), 0.0
	for _, f := range files {
		sum += math.Log(f.metrics[metric])
	}
	return math.Exp(sum / float64(len(files)))
}
