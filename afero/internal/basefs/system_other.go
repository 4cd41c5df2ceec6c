//go:build !unix || aix || solaris

package basefs

import "os"

const (
	keepsOpenFiles = false
	noPolling      = 0
)

func (i *Info) readSystem() bool { return os.SameFile(i.origin, i.origin) }
