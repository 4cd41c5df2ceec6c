package backend_test

import (
	"errors"
	"io"
	"os"
	"regexp"
	"testing"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/backend"
	"github.com/hzip/hzip/afero/internal/testfs"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// The test for SFTP is in the integration module, which has the servers.

func TestDisk(t *testing.T)   { testfs.CheckTraits(t, afero.NewOsFs(), t.TempDir()) }
func TestMemory(t *testing.T) { testfs.CheckTraits(t, afero.NewMemMapFs(), "dir") }
func TestS3(t *testing.T)     { testfs.CheckTraits(t, testfs.NewS3(), "dir") }

func TestGCS(t *testing.T) {
	for version, base := range testfs.GCSVersions("bucket") {
		t.Run(version, func(t *testing.T) { testfs.CheckTraits(t, base, "bucket") })
	}
}

func TestAMendedMemoryHandleActsAsOneOnADisk(t *testing.T) {
	stack, base := backend.Examine(afero.NewMemMapFs())
	must(t, afero.WriteFile(base, "file", []byte("data"), 0o644))
	raw, err := base.OpenFile("file", os.O_RDWR|os.O_APPEND, 0)
	must(t, err)
	file := stack.Main().MendHandle(raw, os.O_RDWR|os.O_APPEND)
	if _, err := file.Seek(-1, io.SeekCurrent); err == nil {
		t.Error("the handle does not start at 0, or takes a negative offset")
	}
	_, err = file.Seek(100, io.SeekStart)
	must(t, err)
	if _, err := file.Read(make([]byte, 1)); err != io.EOF {
		t.Errorf("a read past the end gives %v", err)
	}
}

func TestLayersAreSeenThrough(t *testing.T) {
	dir := t.TempDir()
	disk := afero.NewBasePathFs(afero.NewOsFs(), dir)
	must(t, afero.WriteFile(disk, "file", nil, 0o644))
	for name, base := range map[string]afero.Fs{
		"BasePathFs":    disk,
		"ReadOnlyFs":    afero.NewReadOnlyFs(disk),
		"RegexpFs":      afero.NewRegexpFs(disk, regexp.MustCompile("file")),
		"CopyOnWriteFs": afero.NewCopyOnWriteFs(disk, afero.NewMemMapFs()),
		"CacheOnReadFs": afero.NewCacheOnReadFs(disk, afero.NewMemMapFs(), 0),
	} {
		stack, _ := backend.Examine(base)
		if !stack.Known || !stack.Has(backend.OnDisk) || stack.Cached != (name == "CacheOnReadFs") || stack.FiltersOut("other") != (name == "RegexpFs") {
			t.Errorf("%s is seen as %+v", name, stack)
		}
		folder, err := base.Open(".")
		must(t, err)
		if !backend.ReachesDisk(folder) {
			t.Errorf("the handles of %s are not seen through", name)
		}
		must(t, folder.Close())
	}
}

// A hidden base does not show what it wraps.
type hidden struct{ fileSystem }

type fileSystem interface{ afero.Fs }

func (hidden) Name() string { return "hidden" }

func TestAnUnknownWrapperIsJudgedByItsFirstFileInfo(t *testing.T) {
	onDisk, err := os.Stat(".")
	must(t, err)
	inMemory, err := afero.NewMemMapFs().Stat("/")
	must(t, err)
	stack, _ := backend.Examine(hidden{testfs.NewGCS("bucket")})
	if stack.Known || !stack.Is(backend.WholeObjects) {
		t.Errorf("a wrapper of an object store is seen as %+v", stack)
	}
	stack, _ = backend.Examine(hidden{})
	if stack.Identify(onDisk, false); !stack.Is(backend.OnDisk) {
		t.Errorf("a wrapper of a disk is seen as %+v", stack)
	}
	stack, _ = backend.Examine(hidden{})
	if b, identity := stack.Identify(inMemory, false); b != backend.Store || identity.ID != (backend.ID{}) {
		t.Errorf("a borrowed FileInfo gives %+v and %+v", b, identity)
	}
}

// A renamed base shows what it wraps, but has a name of its own.
type renamed struct{ afero.Fs }

func (renamed) Name() string { return "renamed" }

func TestOnlyALayerThatSurelyHoldsTheFilesIsTheMainOne(t *testing.T) {
	disk, s3 := afero.NewOsFs(), testfs.NewS3()
	for _, c := range []struct {
		name    string
		base    afero.Fs
		hasMain bool
	}{
		{"a wrapper with the disk's name", struct{ afero.Fs }{disk}, true},
		{"a wrapper that may use a disk for anything", renamed{disk}, false},
		{"a wrapper of a distant store", renamed{s3}, true},
		{"two back ends", afero.NewCopyOnWriteFs(s3, disk), false},
		{"a cache in the same store", afero.NewCacheOnReadFs(s3, s3, 0), false},
	} {
		if stack, _ := backend.Examine(c.base); (stack.Main() != nil) != c.hasMain {
			t.Errorf("%s has the main back end %+v", c.name, stack.Main())
		}
	}
}

// These are like the errors of the two versions of S3's SDK.
type (
	currentSDKError string
	olderSDKError   string
)

func (e currentSDKError) Error() string     { return string(e) }
func (e currentSDKError) ErrorCode() string { return string(e) }
func (e olderSDKError) Error() string       { return string(e) }
func (e olderSDKError) Code() string        { return string(e) }

func TestOnlyADenialOfS3IsExplained(t *testing.T) {
	stack, _ := backend.Examine(testfs.NewS3())
	for err, want := range map[error]error{
		currentSDKError("AccessDenied"): backend.ErrCannotList,
		olderSDKError("AccessDenied"):   backend.ErrCannotList,
		currentSDKError("SlowDown"):     nil,
		olderSDKError("SlowDown"):       nil,
		io.EOF:                          nil,
	} {
		if got := stack.Explain(err); got != want {
			t.Errorf("%T %v means %v", err, err, got)
		}
	}
}
