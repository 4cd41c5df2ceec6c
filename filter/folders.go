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
func (c *command) outputFolder() string { return c.opts.FlatDir + c.opts.MirrorDir }

var errOutsideMirror = errors.New("a path with .. cannot be used with --output-dir-mirror")

// outputPath returns the file that a source becomes, where each gets its own.
func (c *command) outputPath(source string) (string, error) {
	path := source + c.opts.Suffix
	if c.opts.Mode == options.Decompress {
		path, _ = c.plainName(source)
	}
	switch {
	case c.opts.FlatDir != "":
		return joinUncleaned(c.opts.FlatDir, filepath.Base(path)), nil
	case c.opts.MirrorDir == "":
		return path, nil
	case slices.Contains(strings.Split(filepath.ToSlash(path), "/"), ".."):
		return "", errOutsideMirror
	}
	return c.mirrored(path), nil
}

// mirrored returns the place of a path under --output-dir-mirror.
func (c *command) mirrored(path string) string {
	inside := filepath.Join(".", path[len(filepath.VolumeName(path)):])
	return joinUncleaned(c.opts.MirrorDir, inside)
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
	if err != nil || c.outputFolder() == "" {
		return path, err
	}
	// No thread may use a new folder before another has given it its mode and synced it.
	c.makingFolders.Lock()
	defer c.makingFolders.Unlock()
	err = c.makeFolders(c.outputFolder())
	if err == nil && c.opts.MirrorDir != "" {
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
	return c.madeFolder(mirror, safefile.MirrorFolder(mirror, sourceDir))
}

// makeFolders makes a folder and those above it, unless they are there.
func (c *command) makeFolders(path string) error {
	if parent := filepath.Dir(filepath.Clean(path)); !exists(parent) {
		if err := c.makeFolders(parent); err != nil {
			return err
		}
	}
	return c.madeFolder(path, os.Mkdir(path, fs.ModePerm))
}

// madeFolder takes the result of making a folder, which may have been there already. Where a source
// will be removed, it syncs the new name.
func (c *command) madeFolder(path string, err error) error {
	if err != nil {
		if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
			return nil
		}
		return err
	}
	if c.opts.Remove || c.opts.Synchronous {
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
	path, err := w.command.outputPath(source)
	if err != nil {
		return err
	}
	key := strings.ToLower(path)
	for _, earlier := range w.reserved[key] {
		if earlier.path != path {
			w.scheduler.wait() // only the file system knows whether it ignores letter case
		}
		if earlier.path == path || isSameEntry(earlier.path, path) {
			return fmt.Errorf("%s is the output of %s already", path, earlier.source)
		}
	}
	if w.reserved == nil {
		w.reserved = map[string][]namedOutput{}
	}
	w.reserved[key] = append(w.reserved[key], namedOutput{path, source})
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
