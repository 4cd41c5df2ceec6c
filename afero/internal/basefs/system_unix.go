//go:build unix && !aix && !solaris

package basefs

import (
	"syscall"
)

// keepsOpenFiles says that a file may be renamed or removed while it is open.
const keepsOpenFiles = true

// noPolling means nothing to a regular file, but spares package os four calls for each open.
const noPolling = syscall.O_NONBLOCK
