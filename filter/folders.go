package filter

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/safefile"
)

// outputFolder returns the folder of --output-dir-flat or --output-dir-mirror, or "".
func (c *command) outputFolder() string { return c.FlatDir + c.MirrorDir }

var errOutsideMirror = errors.New("a path with .. has no place under --output-dir-mirror")

// outputPath returns the file that a source becomes, where each gets its own.
func (c *command) outputPath(source string) (string, error) {
	path := source + c.Suffix
	if c.Mode == options.Decompress {
		path, _ = c.plainName(source)
	}
	switch {
	case c.FlatDir != "":
		return joinUncleaned(c.FlatDir, filepath.Base(path)), nil
	case c.MirrorDir == "":
		return path, nil
	case slices.Contains(strings.Split(filepath.ToSlash(path), "/"), ".."):
		return "", errOutsideMirror
	}
	return c.mirrored(path), nil
}

// mirrored returns the place of a path under --output-dir-mirror.
func (c *command) mirrored(path string) string {
	inside := filepath.Join(".", path[len(filepath.VolumeName(path)):])
	return joinUncleaned(c.MirrorDir, inside)
}

// joinUncleaned leaves dir as it is, as "link/.." is not ".".
func joinUncleaned(dir, name string) string {
	if os.IsPathSeparator(dir[len(dir)-1]) {
		return dir + name
	}
	return dir + string(os.PathSeparator) + name
}

// prepareOutput returns outputPath, and makes the folders for it.
func (c *command) prepareOutput(source string) (string, error) {
	path, err := c.outputPath(source)
	if err == nil && c.outputFolder() != "" {
		err = c.makeFolder(c.outputFolder(), fs.ModePerm)
	}
	if err == nil && c.MirrorDir != "" {
		err = c.mirrorFolders(filepath.Dir(source))
	}
	return path, err
}

// mirrorFolders makes the folder that stands for sourceDir under --output-dir-mirror, and
// those above it. Each lets in no one whom its source keeps out.
func (c *command) mirrorFolders(sourceDir string) error {
	if sourceDir == filepath.Dir(sourceDir) {
		return nil
	}
	mirror := c.mirrored(sourceDir)
	if info, err := os.Stat(mirror); err == nil && info.IsDir() {
		return nil
	}
	if err := c.mirrorFolders(filepath.Dir(sourceDir)); err != nil {
		return err
	}
	source, err := os.Stat(sourceDir)
	if err != nil {
		return err
	}
	return c.makeFolder(mirror, source.Mode().Perm()|0o700)
}

// makeFolder leaves one that is there. Where a source will go, the new name is synced first.
func (c *command) makeFolder(path string, perm fs.FileMode) error {
	if parent := filepath.Dir(filepath.Clean(path)); !exists(parent) {
		if err := c.makeFolder(parent, fs.ModePerm); err != nil {
			return err
		}
	}
	if err := os.Mkdir(path, perm); err != nil {
		if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
			return nil
		}
		return err
	}
	if c.Remove || c.Synchronous {
		return safefile.SyncDirectory(joinUncleaned(path, ".."))
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// A namedOutput is a file in the output folder, and the source that it is for.
type namedOutput struct{ path, source string }

// reserveOutput fails if an earlier source has the same output. It is called in the order of
// the walk, so the first one wins whatever the threads do.
func (w *walk) reserveOutput(source string) error {
	path, err := w.outputPath(source)
	if err != nil {
		return err
	}
	key := strings.ToLower(path)
	for _, earlier := range w.outputs[key] {
		if earlier.path != path {
			w.wait() // only the file system knows whether it ignores letter case
		}
		if earlier.path == path || isSameEntry(earlier.path, path) {
			return fmt.Errorf("%s is the output of %s already", path, earlier.source)
		}
	}
	if w.outputs == nil {
		w.outputs = map[string][]namedOutput{}
	}
	w.outputs[key] = append(w.outputs[key], namedOutput{path, source})
	return nil
}

func isSameEntry(a, b string) bool {
	infoA, errA := os.Lstat(a)
	infoB, errB := os.Lstat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// isOutputFolder keeps a walk from taking its own outputs.
func (c *command) isOutputFolder(dir fs.FileInfo) bool {
	if c.outputFolder() == "" {
		return false
	}
	folder, err := os.Stat(c.outputFolder())
	return err == nil && os.SameFile(dir, folder)
}
