//go:build !unix || aix || solaris

package basefs

const (
	keepsOpenFiles = false
	noPolling      = 0
)
