//go:build !unix || aix || solaris

package backend

import (
	"io/fs"
	"os"
)

const (
	keepsOpenFiles = false
	noPolling      = 0
)

// recognizeSystemFile uses that os.SameFile accepts only the infos of package os.
func recognizeSystemFile(info fs.FileInfo) (Identity, bool) {
	return Identity{}, os.SameFile(info, info)
}
