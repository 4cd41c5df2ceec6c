package safefile

import (
	"io/fs"
	"os"
)

// MirrorFolder makes a folder with the owner, group and permissions of the folder at sourcePath. If the
// group cannot be copied, the mode is narrowed. The owner may always write to it.
func MirrorFolder(path, sourcePath string) error {
	source, err := os.Open(sourcePath)
	if os.IsPermission(err) { // it may be searched but not listed
		return os.Mkdir(path, ownerOnly)
	}
	if err != nil {
		return err
	}
	defer source.Close() //nolint:errcheck // it was only opened
	info, err := source.Stat()
	if err != nil {
		return err
	}
	folder, err := Watch(source, info)
	if err != nil {
		return err
	}
	if err := os.Mkdir(path, ownerOnly); err != nil {
		return err
	}
	mirror, err := os.OpenFile(path, os.O_RDONLY|noFollow, 0)
	if err != nil {
		return err
	}
	_ = folder.copyPermissions(mirror, folder.copyOwner(mirror, info.Mode())|ownerOnly) // without modes, or on a failure, it stays private
	return mirror.Close()
}

const ownerOnly fs.FileMode = 0o700
