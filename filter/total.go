package filter

import (
	"io/fs"
	"os"
	"path/filepath"
)

// totalSize estimates how much the run reads, for the progress bar. It returns 0 if that is unknown.
// finished is how much has been read so far, of files that --rm may have removed since.
func (c *command) totalSize(finished int64) (total int64) {
	if c.opts.Remove && c.route.sink == toFiles {
		total = finished
	}
	for _, operand := range c.opts.Operands {
		info, err := os.Stat(c.withImpliedSuffix(operand))
		if operand == "-" {
			info, err = os.Stdin.Stat()
		}
		switch {
		case err != nil:
		case info.Mode().IsRegular():
			total += info.Size()
		case !info.IsDir():
			return 0
		case c.opts.Recursive:
			total += c.treeSize(operand)
		}
	}
	return total
}

// treeSize adds up the files under root that are not skipped. It leaves errors for the walk to report.
func (c *command) treeSize(root string) (total int64) {
	_ = filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
		if err == nil && c.reasonToSkip(path, info, false).reason == "" {
			total += info.Size()
		}
		return nil
	})
	return total
}
