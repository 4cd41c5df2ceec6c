package integration

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/mholt/archives"

	"github.com/hzip/hzip/codec"
)

// Identify goes through a map, so one call proves little.
const repeats = 25

func requireFormat(t *testing.T, name string, stream io.Reader, want string) (archives.Format, io.Reader) {
	t.Helper()
	format, rest, err := archives.Identify(t.Context(), name, stream)
	if err != nil || format.Extension() != want {
		t.Errorf("%q: got %v, %v; want %s", name, format, err, want)
	}
	return format, rest
}

func TestIdentifyByName(t *testing.T) {
	for range repeats {
		for name, want := range map[string]string{"a.hzip": ".hzip", "/dir.gz/a.tar.hzip": ".tar.hzip", "A.TAR.HZIP": ".tar.hzip"} {
			requireFormat(t, name, nil, want)
			requireFormat(t, name, strings.NewReader(""), want)
			requireFormat(t, name, bytes.NewBufferString(codec.Magic[:2]), want)
		}
	}
}

func TestIdentifyByStreamLosesNoByte(t *testing.T) {
	var group sync.WaitGroup
	for want, files := range map[string][][]byte{
		".tar.hzip": {sampleTree.archive(t, tarWith(hzip{})), tree{"a": "b"}.archive(t, tarWith(hzip{}))},
		".hzip":     {codec.Encode(nil, []byte(letters(1<<20))), codec.Encode(nil, []byte("a")), codec.Encode(nil, nil)},
	} {
		for _, packed := range files {
			group.Go(func() {
				for range repeats {
					for _, source := range sources(packed) {
						_, rest := requireFormat(t, "", source, want)
						if got, err := io.ReadAll(rest); err != nil || !bytes.Equal(got, packed) {
							t.Errorf("the stream differs after Identify: %v", err)
						}
					}
				}
			})
		}
	}
	group.Wait()
}

func TestBuiltInFormatsAreIdentifiedAsBefore(t *testing.T) {
	small := tree{"a.txt": "hello"}
	for want, format := range map[string]archives.Archiver{
		".tar":     archives.Tar{},
		".zip":     archives.Zip{},
		".tar.gz":  tarWith(archives.Gz{}),
		".tar.bz2": tarWith(archives.Bz2{}),
		".tar.xz":  tarWith(archives.Xz{}),
		".tar.zst": tarWith(archives.Zstd{}),
		".tar.lz4": tarWith(archives.Lz4{}),
	} {
		packed := small.archive(t, format)
		for range repeats / 5 {
			requireFormat(t, "a"+want, nil, want)
			requireFormat(t, "a"+want, bytes.NewReader(packed), want)
			requireFormat(t, "", bytes.NewReader(packed), want)
		}
	}
	for _, text := range []string{"", "just some plain text\n"} {
		if format, _, err := archives.Identify(t.Context(), "notes.txt", strings.NewReader(text)); !errors.Is(err, archives.NoMatch) {
			t.Errorf("%q: got %v, %v", text, format, err)
		}
	}
}
