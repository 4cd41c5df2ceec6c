package integration_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"github.com/mholt/archives"

	"github.com/hzip/hzip/archiverext"
)

// create writes the files of dir to a .tar.hzip.
func create(ctx context.Context, path, dir string) error {
	files, err := archives.FilesFromDisk(ctx, nil, map[string]string{dir: ""})
	if err != nil {
		return err
	}
	out, err := os.Create(path)
	if err != nil {
		return err
	}
	var closeErr error // Archive drops it, even if the disk is full
	err = archives.CompressedArchive{
		Archival:    archives.Tar{},
		Compression: archiverext.Format[archives.MatchResult]{CloseErr: &closeErr},
	}.Archive(ctx, out, files)
	return errors.Join(err, closeErr, out.Close())
}

// The program has registered the format, in an init function:
//
//	archives.RegisterFormat(archiverext.Format[archives.MatchResult]{})
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	notes, path := filepath.Join(dir, "notes"), filepath.Join(dir, "notes.tar.hzip")
	check(os.Mkdir(notes, 0o755))
	check(os.WriteFile(filepath.Join(notes, "today.txt"), []byte("water the plants"), 0o644))

	check(create(ctx, path, notes))

	archive, err := archives.FileSystem(ctx, path, nil)
	check(err)
	text, err := fs.ReadFile(archive, "notes/today.txt")
	check(err)
	fmt.Println(string(text))

	check(os.RemoveAll(dir))
	// Output: water the plants
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
