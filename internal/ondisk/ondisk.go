// Package ondisk holds the conventions on which the command and the afero file system must agree,
// since they work on the same folders. Programs of older releases follow them too, so they never change.
// It also makes the calls that only Linux has: for access control lists, and for logs that several processes write.
package ondisk

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

const tempPrefix, tempSuffix = ".hzip-", ".tmp"

// TempName returns a new name for an unfinished file.
func TempName() string { return tempPrefix + strconv.FormatUint(rand.Uint64(), 10) + tempSuffix }

// IsTempName reports whether TempName could have returned name.
func IsTempName(name string) bool {
	rest, starts := strings.CutPrefix(name, tempPrefix)
	digits, ends := strings.CutSuffix(rest, tempSuffix)
	return starts && ends && digits != "" && strings.Trim(digits, "0123456789") == ""
}
