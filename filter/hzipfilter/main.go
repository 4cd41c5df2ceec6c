// Command hzipfilter compresses, restores and searches .hzip files. Its flags
// follow gzip's; run it with --help for the list.
package main

import (
	"os"

	"github.com/hzip/hzip/filter"
)

func main() { os.Exit(filter.Main(os.Args)) }
