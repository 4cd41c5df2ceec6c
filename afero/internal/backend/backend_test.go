package backend_test

import (
	"errors"
	"io"
	"os"
	"regexp"
	"testing"

	"github.com/spf13/afero"
	"github.com/spf13/afero/mem"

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

func TestEachTrialCanPassAndFail(t *testing.T) {
	var some, all backend.Traits = 0, backend.AllTraits
	cache := afero.NewCacheOnReadFs(afero.NewMemMapFs(), afero.NewMemMapFs(), 0)
	for dir, base := range map[string]afero.Fs{t.TempDir(): afero.NewOsFs(), "cache": cache, "s3": testfs.NewS3(), "b": testfs.NewGCS("b")} {
		found := testfs.FindTraits(t, base, dir)
		some |= found
		all &= found
	}
	if some != backend.AllTraits || all != 0 {
		t.Errorf("no base has traits %#x, and all have %#x", backend.AllTraits&^some, all)
	}
}

func TestAMendedMemoryHandleActsAsOneOnADisk(t *testing.T) {
	base := afero.NewMemMapFs()
	must(t, afero.WriteFile(base, "file", []byte("data"), 0o644))
	file, err := backend.Examine(base).Open("file", &backend.Info{Bits: 0o644}, backend.Opening{Flag: os.O_RDWR | os.O_APPEND})
	must(t, err)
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
		examined := backend.Examine(base)
		if traits := examined.Traits(); !traits.Can(backend.ReadsBack) || traits.Can(backend.Uncached) == (name == "CacheOnReadFs") {
			t.Errorf("%s has the traits %#x", name, traits)
		}
		folder, err := examined.OpenDir(".")
		must(t, err)
		if folder.System == nil {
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
	if traits := backend.Examine(hidden{testfs.NewGCS("bucket")}).Traits(); traits.Can(backend.ReadsBack) || !traits.Can(backend.WholeObjects) {
		t.Errorf("a wrapper of an object store has the traits %#x", traits)
	}
	examined := backend.Examine(hidden{})
	if _, err := examined.Describe(onDisk, nil); err != nil || !examined.Traits().Can(backend.OnDisk) {
		t.Errorf("a wrapper of a disk has the traits %#x", examined.Traits())
	}
	if info, err := backend.Examine(hidden{}).Describe(inMemory, nil); err != nil || info.Can(backend.TrueFiles) || info.ID() != (backend.ID{}) {
		t.Errorf("a borrowed FileInfo gives %+v", info)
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
		if traits := backend.Examine(c.base).Traits(); (traits&(backend.OnDisk|backend.Uploads) != 0) != c.hasMain {
			t.Errorf("%s has the traits %#x", c.name, traits)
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
	for cause, want := range map[error]bool{
		currentSDKError("AccessDenied"): true,
		olderSDKError("AccessDenied"):   true,
		currentSDKError("SlowDown"):     false,
		olderSDKError("SlowDown"):       false,
		io.EOF:                          false,
	} {
		failing := &testfs.Hooked{Fs: testfs.NewS3(), Before: func(testfs.Call) error { return cause }}
		if _, err := backend.Examine(failing).Stat("file"); errors.Is(err, backend.ErrCannotList) != want {
			t.Errorf("%T %v gives %v", cause, cause, err)
		}
	}
}

// A nilOpener gives a nil pointer beside the error for a missing file, as gcsfs does.
type nilOpener struct{ afero.Fs }

func (nilOpener) Open(string) (afero.File, error) { return (*mem.File)(nil), os.ErrNotExist }

func TestAFolderThatOnlyTheCacheHasIsListed(t *testing.T) {
	cache := afero.NewMemMapFs()
	must(t, afero.WriteFile(cache, "dir/file", nil, 0o644))
	infos, err := backend.Examine(afero.NewCacheOnReadFs(nilOpener{afero.NewMemMapFs()}, cache, 0)).List("dir", -1)
	if err != nil || len(infos) != 1 {
		t.Errorf("got %d entries and %v", len(infos), err)
	}
}

// A disguised base has a name of its own, and its inner one is out of sight.
type disguised struct{ renamed }

func TestAnEmptyFileIsTakenOnlyIfTheFailedCreateHasMadeIt(t *testing.T) {
	create := func(base afero.Fs) error {
		h, err := backend.Examine(disguised{renamed{base}}).Open("file", nil, backend.Opening{Flag: os.O_RDWR, Perm: 0o644})
		if err != nil {
			return err
		}
		return h.Close()
	}
	memory := afero.NewMemMapFs()
	must(t, create(afero.NewCacheOnReadFs(memory, afero.NewMemMapFs(), 0)))
	if err := create(memory); !errors.Is(err, os.ErrExist) {
		t.Errorf("another process's empty file gives %v", err)
	}
	must(t, afero.WriteFile(memory, "file", []byte("data"), 0o644))
	if err := create(afero.NewCacheOnReadFs(memory, afero.NewMemMapFs(), 0)); !errors.Is(err, os.ErrExist) {
		t.Errorf("a file with contents gives %v", err)
	}
	if infos, err := afero.ReadDir(memory, "."); err != nil || len(infos) != 1 {
		t.Errorf("%d files are left: %v", len(infos), err)
	}
}

func TestFilesAreToldApartOnlyIfBothHaveAnIdentity(t *testing.T) {
	describe := func(base afero.Fs) *backend.Info {
		must(t, afero.WriteFile(base, "file", nil, 0o644))
		info, err := backend.Examine(base).Stat("file")
		must(t, err)
		return info
	}
	one, another, object := describe(afero.NewMemMapFs()), describe(afero.NewMemMapFs()), describe(testfs.NewS3())
	if !one.IsOtherFile(another) || one.IsOtherFile(one) || one.IsOtherFile(object) || object.IsOtherFile(one) || object.IsSameFile(object) {
		t.Error("a comparison is wrong")
	}
}

func TestARefusedSeekLeavesACachedCopyWhereItWas(t *testing.T) {
	cache := afero.NewCacheOnReadFs(afero.NewBasePathFs(afero.NewOsFs(), t.TempDir()), afero.NewMemMapFs(), 0)
	file, err := backend.Examine(cache).Open("file", nil, backend.Opening{Flag: os.O_RDWR, Perm: 0o644})
	must(t, err)
	_, seekErr := file.Seek(-4, io.SeekCurrent)
	if _, err := file.Read(make([]byte, 1)); seekErr == nil || err != io.EOF {
		t.Errorf("Seek gives %v, and Read %v", seekErr, err)
	}
	must(t, file.Close())
}
