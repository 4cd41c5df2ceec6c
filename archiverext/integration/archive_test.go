package integration

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mholt/archives"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

func TestRoundTrip(t *testing.T) {
	for _, format := range []archives.CompressedArchive{tarWith(hzip{}), tarWith(hzip{Level: 9, Concurrency: 1, MaxSize: 1 << 20})} {
		for _, source := range sources(sampleTree.archive(t, format)) {
			got, err := extract(t.Context(), format, source)
			must(t, err)
			sampleTree.requireEqual(t, got)
		}
	}
}

func TestZipInsideNeedsNoTemporaryFile(t *testing.T) {
	format := archives.CompressedArchive{Archival: archives.Zip{}, Extraction: archives.Zip{}, Compression: hzip{}}
	got, err := extract(t.Context(), format, bytes.NewReader(sampleTree.archive(t, format)))
	must(t, err)
	sampleTree.requireEqual(t, got)
}

func TestEveryCutAndFlipFailsExtract(t *testing.T) {
	// The padding after tar's end fills blocks that tar itself never asks for.
	plain := tree{"a": "first", "b": "", "c": letters(600)}.archive(t, archives.Tar{})
	for _, padding := range []int{0, 300_000} {
		packed := codec.Encode(nil, append(plain, make([]byte, padding)...))
		for i := range packed {
			flipped := bytes.Clone(packed)
			flipped[i] ^= 0x10
			for kind, source := range append(sources(packed[:i]), sources(flipped)...) {
				if _, err := extract(t.Context(), tarWith(hzip{}), source); err == nil {
					t.Fatalf("padding %d: no error for fault %d at byte %d of %d", padding, kind, i, len(packed))
				}
			}
		}
	}
}

func TestCutArchiveGivesItsStartThenFails(t *testing.T) {
	packed := tree{"a": "first", "b": letters(400_000)}.archive(t, tarWith(hzip{}))
	for _, source := range sources(packed[:len(packed)/2]) {
		if got, err := extract(t.Context(), tarWith(hzip{}), source); got["a"] != "first" || !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("got %q and %v", got["a"], err)
		}
	}
}

// A smallDisk takes so many bytes.
type smallDisk int

func (d *smallDisk) Write(p []byte) (int, error) {
	if len(p) > int(*d) {
		return 0, syscall.ENOSPC
	}
	*d -= smallDisk(len(p))
	return len(p), nil
}

func TestAFullDiskShowsInArchiveOrInCloseErr(t *testing.T) {
	for room, want := range map[smallDisk]error{0: syscall.ENOSPC, 20: nil} {
		var closeErr error
		err := tarWith(hzip{Level: 8, CloseErr: &closeErr}).Archive(t.Context(), &room, tree{"a": letters(400_000)}.entries(t))
		if !errors.Is(err, want) || !errors.Is(closeErr, syscall.ENOSPC) {
			t.Errorf("Archive returned %v and left %v", err, closeErr)
		}
	}
}

func TestExchangeWithTar(t *testing.T) {
	run := func(dir, program string, args ...string) {
		command := exec.CommandContext(t.Context(), program, args...)
		command.Dir = dir
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command, err, output)
		}
	}
	if version, _ := exec.CommandContext(t.Context(), "tar", "--version").Output(); !bytes.Contains(version, []byte("GNU tar")) {
		t.Skip("needs GNU tar")
	}
	dir := t.TempDir()
	filter, path := filepath.Join(dir, "hzipfilter"), filepath.Join(dir, "a.tar.hzip")
	run("../..", "go", "build", "-o", filter, "./filter/hzipfilter")

	run(sampleTree.onDisk(t), "tar", "-I", filter, "-cf", path, ".")
	packed, err := os.ReadFile(path)
	must(t, err)
	for _, source := range sources(packed) {
		format, rest := requireFormat(t, "", source, ".tar.hzip")
		got, err := extract(t.Context(), format.(archives.Extractor), rest)
		must(t, err)
		sampleTree.requireEqual(t, got)
	}

	must(t, os.WriteFile(path, sampleTree.archive(t, tarWith(hzip{})), 0o644))
	restored := t.TempDir()
	run(restored, "tar", "-I", filter, "-xf", path)
	sampleTree.requireEqual(t, readTree(t, os.DirFS(restored)))
}

func TestAnAttachmentIsPassedOver(t *testing.T) {
	packed := bytes.NewBuffer(sampleTree.archive(t, tarWith(hzip{})))
	must(t, attachment.Write(packed, attachment.TarIndex, strings.NewReader("an index"), 8))
	for _, source := range sources(packed.Bytes()) {
		got, err := extract(t.Context(), tarWith(hzip{}), source)
		must(t, err)
		sampleTree.requireEqual(t, got)
	}
}
