//go:build !unix

package safefile

import (
	"io/fs"
	"os"
	"time"
)

// These systems have no owner or directory sync of the Unix kind.

// NoPolling is not needed here.
const NoPolling = 0

const noFollow = 0

const replacesOpenFiles = false

// A fileKey is a size and a time, which narrow the search for a file.
type fileKey struct{ size, modified int64 }

const keyIsIdentity = false

func keyOf(info fs.FileInfo) fileKey {
	if info.IsDir() { // its time changes with its entries
		return fileKey{}
	}
	return fileKey{info.Size(), info.ModTime().UnixNano()}
}

type systemInfo struct{}

func statSystem(*os.File) (systemInfo, error) { return systemInfo{}, nil }

func (s *Source) copyTimes(path string) error                          { return os.Chtimes(path, time.Time{}, s.info.ModTime()) }
func (*systemInfo) hasOwnerOf(*systemInfo) bool                        { return true }
func (*systemInfo) sharesGroupWith(*os.File) bool                      { return true }
func (*systemInfo) changed() time.Time                                 { return time.Time{} }
func (*systemInfo) copyOwner(_ *os.File, mode fs.FileMode) fs.FileMode { return mode }

// HasOtherNames cannot tell here.
func HasOtherNames(fs.FileInfo) bool { return false }

// MaxOpen is far below what these systems allow.
func MaxOpen() int { return 2048 }

// SyncDirectory does nothing here.
func SyncDirectory(string) error { return nil }
