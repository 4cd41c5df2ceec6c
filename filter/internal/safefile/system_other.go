//go:build !unix

package safefile

import (
	"io/fs"
	"os"
	"time"
)

// These systems have no owner, umask or directory sync of the Unix kind.

type systemInfo struct{}

func statSystem(*os.File) (systemInfo, error) { return systemInfo{}, nil }

func (*systemInfo) accessed() time.Time                                { return time.Time{} }
func (*systemInfo) changed() time.Time                                 { return time.Time{} }
func (*systemInfo) copyOwner(_ *os.File, mode fs.FileMode) fs.FileMode { return mode }

func umask() fs.FileMode         { return 0 }
func syncDirectory(string) error { return nil }
