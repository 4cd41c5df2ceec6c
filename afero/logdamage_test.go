package hzipfs_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

func recovered(t *testing.T, base afero.Fs, name string) string {
	t.Helper()
	stored, err := afero.ReadFile(base, name)
	must(t, err)
	var plain strings.Builder
	must(t, codec.Recover(&plain, bytes.NewReader(stored), func(codec.Gap) {}))
	return plain.String()
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it cannot fail
	return data
}

// twiceTorn has fifty lines between two torn frames. The first claims a size that passes the end.
func twiceTorn() (stored []byte, lines string) {
	torn := codec.Encode(nil, noise(blockSize))[:500]
	return slices.Concat(torn, bytes.Repeat(codec.Encode(nil, []byte("line\n")), 50), torn), strings.Repeat("line\n", 50)
}

func TestLinesBetweenTwoTearsSurviveEveryChange(t *testing.T) {
	stored, lines := twiceTorn()
	onEachBase(t, func(t *testing.T, base afero.Fs, z *hzipfs.Fs) {
		write(t, base, "log.hzip", stored)
		wantMessage(t, errorOf(afero.ReadFile(z, "log")), "--recover")
		editor := open(t, z, "log", os.O_WRONLY)
		wantError(t, errorOf(editor.WriteString("x")), codec.ErrCorrupt)
		must(t, editor.Close(), appendTo(z, "log", []byte("next")))
		wantStored(t, base, "log.hzip", []byte(lines+"next"))
	})
}

func TestABaseThatCannotMendKeepsLinesBetweenTwoTears(t *testing.T) {
	stored, lines := twiceTorn()
	base := afero.NewMemMapFs()
	write(t, base, "log.hzip", stored)
	must(t, appendTo(hzipfs.New(&testfs.Remote{Fs: base, Violation: func(what string) { t.Error(what) }}), "log", []byte("next")))
	if got := recovered(t, base, "log.hzip"); got != lines+"next" {
		t.Errorf("got %q", got)
	}
}

func TestNoFlippedBitStopsATornLog(t *testing.T) {
	old := codec.Encode(nil, []byte("old,"))
	base := afero.NewMemMapFs()
	for at := range old {
		stored := slices.Concat(old, codec.Encode(nil, []byte("kept,")), old[:9])
		stored[at] ^= 0x10
		write(t, base, "log.hzip", stored)
		must(t, appendTo(hzipfs.New(base), "log", []byte("next")))
		if got := recovered(t, base, "log.hzip"); !strings.HasSuffix(got, "kept,next") {
			t.Errorf("with byte %d damaged, the log holds %q", at, got)
		}
	}
}
