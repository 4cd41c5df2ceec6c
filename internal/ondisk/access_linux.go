package ondisk

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// accessList is the extended attribute that holds a file's access control list.
const accessList = "system.posix_acl_access"

// HasAccessList reports that a file's mode does not say who may use it. Its group bits are then the list's mask.
func HasAccessList(file *os.File) bool {
	_, err := unix.Fgetxattr(int(file.Fd()), accessList, nil)
	return !isAbsent(err)
}

// CopyAccessList gives to the access control list of from. If from has none, to loses the one that it has inherited.
func CopyAccessList(to, from *os.File) error {
	list, err := readAttribute(from, accessList)
	switch {
	case err == nil:
		return unix.Fsetxattr(int(to.Fd()), accessList, list, 0)
	case !isAbsent(err):
		return err
	case HasAccessList(to):
		return unix.Fremovexattr(int(to.Fd()), accessList)
	}
	return nil
}

// CopyExtendedAttributes copies all but the access control list, and those that vouch for the contents of from.
func CopyExtendedAttributes(to, from *os.File) error {
	names, err := readSized(func(room []byte) (int, error) { return unix.Flistxattr(int(from.Fd()), room) })
	if isAbsent(err) {
		return nil
	} else if err != nil {
		return err
	}
	for name := range strings.SplitSeq(string(names), "\x00") {
		if slices.Contains([]string{"", accessList, "security.ima", "security.evm"}, name) {
			continue
		}
		value, err := readAttribute(from, name)
		// A security label is often right already, and may not be set.
		if present, absent := readAttribute(to, name); err == nil && (absent != nil || !bytes.Equal(present, value)) {
			err = unix.Fsetxattr(int(to.Fd()), name, value, 0)
		}
		if err != nil {
			return fmt.Errorf("the extended attribute %s cannot be copied: %w", name, err)
		}
	}
	return nil
}

func isAbsent(err error) bool { return errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) }

func readAttribute(file *os.File, name string) ([]byte, error) {
	return readSized(func(room []byte) (int, error) { return unix.Fgetxattr(int(file.Fd()), name, room) })
}

// readSized takes a call that tells the size of its result if it gets no room.
func readSized(read func(room []byte) (int, error)) ([]byte, error) {
	size, err := read(nil)
	if err != nil || size == 0 {
		return nil, err
	}
	room := make([]byte, size)
	size, err = read(room)
	return room[:max(size, 0)], err
}
