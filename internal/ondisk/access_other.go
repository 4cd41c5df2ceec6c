//go:build !linux

package ondisk

import "os"

// HasAccessList is false here: these systems' lists do not change what a mode means.
func HasAccessList(*os.File) bool { return false }

// CopyAccessList does nothing here.
func CopyAccessList(_, _ *os.File) error { return nil }

// CopyExtendedAttributes does nothing here.
func CopyExtendedAttributes(_, _ *os.File) error { return nil }
