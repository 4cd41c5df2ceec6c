package hzipfs_test

import (
	"bytes"
	"fmt"
	"log"
	"path/filepath"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
)

func Example() {
	base := afero.NewMemMapFs()
	fs := hzipfs.New(base, hzipfs.WithLevel(7))
	if err := afero.WriteFile(fs, "genome.txt", bytes.Repeat([]byte("GATC"), 25000), 0o644); err != nil {
		log.Fatal(err)
	}

	for _, in := range []afero.Fs{fs, base} {
		infos, err := afero.ReadDir(in, ".")
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(infos[0].Name(), infos[0].Size() == 100000)
	}

	f, err := fs.Open("genome.txt")
	if err != nil {
		log.Fatal(err)
	}
	part := make([]byte, 6)
	if _, err := f.ReadAt(part, 90001); err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(part), f.Close())
	// Output:
	// genome.txt true
	// genome.txt.hzip false
	// ATCGAT <nil>
}

func ExampleWithUncompressed() {
	base := afero.NewMemMapFs()
	fs := hzipfs.New(base, hzipfs.WithUncompressed(func(name string) bool { return filepath.Ext(name) == ".jpg" }))
	for _, name := range []string{"photo.jpg", "notes.txt"} {
		if err := afero.WriteFile(fs, name, []byte("data"), 0o644); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(afero.Glob(base, "*"))
	// Output: [notes.txt.hzip photo.jpg] <nil>
}
