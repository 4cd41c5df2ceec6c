package filter

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/hzip/hzip/filter/internal/safefile"
)

// An operandSet is the files and folders that the command line names.
type operandSet struct {
	once sync.Once
	safefile.Set
}

// isInput reports that the run has read the file at path, or may yet. Its first call comes
// before any file is replaced.
func (c *command) isInput(path string, entry fs.FileInfo) bool {
	c.operands.once.Do(c.identifyOperands)
	if c.operands.Has(entry) {
		return true
	}
	return c.opts.Recursive && c.reasonToSkip(path, entry, false).reason == "" && c.liesInATree(path)
}

func (c *command) identifyOperands() {
	add := func(info fs.FileInfo, err error) {
		if err == nil {
			c.operands.Add(info)
		}
	}
	for _, operand := range c.opts.Operands {
		if operand == "-" {
			add(os.Stdin.Stat())
			continue
		}
		add(os.Lstat(c.withImpliedSuffix(operand)))
		add(os.Stat(c.withImpliedSuffix(operand)))
	}
}

// liesInATree reports that the walk of an operand reaches path. It climbs through the real
// folders above path, so no link can hide one. In doubt it reports true.
func (c *command) liesInATree(path string) bool {
	dir, _ := filepath.Split(path)
	dir, err := filepath.EvalSymlinks(dir + ".")
	var below fs.FileInfo
	for ; err == nil; dir = filepath.Join(dir, "..") {
		var info fs.FileInfo
		info, err = os.Stat(dir)
		switch {
		case err != nil:
		case c.operands.Has(info):
			return true
		case c.isOutputFolder(info), below != nil && os.SameFile(info, below): // the walk skips it, or it is the root
			return false
		}
		below = info
	}
	return true
}
