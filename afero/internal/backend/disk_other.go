//go:build !unix

package backend

import (
	"io/fs"
	"os"
)

const (
	keepsOpenFiles = false
	noPolling      = 0
	// NoFollow and OnlyDirectory are flags that these systems lack. No caller has all bits set.
	NoFollow, OnlyDirectory = -1, -1
)

// recognizeSystemFile uses that os.SameFile accepts only the infos of package os.
func recognizeSystemFile(info fs.FileInfo) (Identity, bool) {
	return Identity{}, os.SameFile(info, info)
}
