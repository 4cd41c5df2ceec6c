package hzipfs_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/spf13/afero"
	"pgregory.net/rapid"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/ondisk"
)

// The rule that these tests pin: old contents are given up only once the new ones are known to be
// whole. A change that is confirmed is in the file. After any other, the base has a whole version.

var (
	faults      = []error{errBroken, testfs.EarlyEnd, testfs.SizeZero, testfs.Folder}
	oldContents = testfs.Data(blockSize+5000, 1)
	oldStored   = codec.Encode(nil, oldContents)
)

// faultyBases each return an empty base with the folder "b".
var faultyBases = map[string]func(t *testing.T) afero.Fs{
	"memory": func(*testing.T) afero.Fs { return afero.NewMemMapFs() },
	"disk":   onDisk,
	"S3":     func(*testing.T) afero.Fs { return testfs.NewS3() },
	"GCS":    func(*testing.T) afero.Fs { return testfs.GCSVersions("b")["v1.15.0"] },
}

// A faultPlan returns the fault for a call of the base, or nil. Calls count from 1.
type faultPlan func(call int) error

// withFaults stores the old contents in an empty folder, and returns a file system whose base follows the plan.
func withFaults(t rapid.TB, base afero.Fs, plan faultPlan) (z afero.Fs, calls *int) {
	must(t, base.RemoveAll("b"), base.MkdirAll("b", 0o755))
	f, err := base.Create("b/file.hzip")
	must(t, err)
	must(t, errorOf(f.Write(oldStored)), f.Close())
	calls = new(int)
	return hzipfs.New(&testfs.Hooked{Fs: base, Before: func(testfs.Call) error {
		*calls++
		return plan(*calls)
	}}, hzipfs.WithConcurrency(1)), calls
}

// checkChange makes a change under a plan, checks the rule, and returns the number of calls.
func checkChange(t rapid.TB, base afero.Fs, c change, plan faultPlan, what string) int {
	z, calls := withFaults(t, base, plan)
	confirmed, attempted, changeErr := c.try(z, "b/file", oldContents)
	if pathErr, ok := errors.AsType[*fs.PathError](changeErr); changeErr != nil && (!ok || pathErr.Path != "b/file") {
		t.Fatalf("%s: the error is %v", what, changeErr)
	}
	fresh := hzipfs.New(base)
	got, err := afero.ReadFile(fresh, "b/file")
	isWhole := err == nil && (bytes.Equal(got, confirmed) || bytes.Equal(got, attempted))
	switch {
	case isWhole || changeErr == nil:
	case c.flag == os.O_APPEND:
		isTornAtWorst := err == nil || errors.Is(err, io.ErrUnexpectedEOF)
		isWhole = isTornAtWorst && bytes.HasPrefix(got, confirmed) && bytes.HasPrefix(attempted, got)
	case c.flag == os.O_TRUNC && err == nil && len(got) == 0:
		// A rewrite that failed before its write has truncated, as on any file system. A process that died has not.
		isWhole = plan(*calls+1) == nil
	default:
		isWhole = namesDraft(base, changeErr, attempted)
	}
	if !isWhole {
		t.Fatalf("%s: the change gave %v, and left %d bytes and %v", what, changeErr, len(got), err)
	}
	wantNames(t, fresh, "b", "file")
	must(t, appendTo(fresh, "b/file", []byte("next")))
	wantStored(t, base, "b/file.hzip", append(got, "next"...))
	return *calls
}

// namesDraft reports that an error names a temporary file with those contents.
func namesDraft(base afero.Fs, err error, contents []byte) bool {
	infos, _ := afero.ReadDir(base, "b") // without them the answer is no
	return slices.ContainsFunc(infos, func(info fs.FileInfo) bool {
		stored, _ := afero.ReadFile(base, "b/"+info.Name())
		plain, _ := codec.Decode(nil, stored)
		return ondisk.IsTempName(info.Name()) && bytes.Contains([]byte(err.Error()), []byte(info.Name())) && bytes.Equal(plain, contents)
	})
}

func faultAt(at int, fault error) faultPlan {
	return func(call int) error {
		if call == at {
			return fault
		}
		return nil
	}
}

// deathAt fails all calls from one on, which is what the process's death looks like.
func deathAt(at int) faultPlan {
	return func(call int) error { return faultAt(at, errBroken)(min(call, at)) }
}

func TestEachCallOfTheBaseFailsOrAnswersWrongly(t *testing.T) {
	for baseName, newBase := range faultyBases {
		for name, c := range changes {
			t.Run(baseName+" "+name, func(t *testing.T) {
				t.Parallel()
				base := newBase(t)
				for at := range checkChange(t, base, c, faultAt(0, nil), "no fault") {
					checkChange(t, base, c, deathAt(at+1), fmt.Sprint("death at call ", at+1))
					for _, fault := range faults {
						checkChange(t, base, c, faultAt(at+1, fault), fmt.Sprint(fault, " at call ", at+1))
					}
				}
			})
		}
	}
}

func TestTwoFaultsOfTheBase(t *testing.T) {
	for baseName, newBase := range faultyBases {
		t.Run(baseName, func(t *testing.T) {
			base := newBase(t)
			rapid.Check(t, func(t *rapid.T) {
				c := changes[rapid.SampledFrom(slices.Sorted(maps.Keys(changes))).Draw(t, "change")]
				firstAt := rapid.IntRange(1, 50).Draw(t, "first call")
				first := faultAt(firstAt, rapid.SampledFrom(faults).Draw(t, "first fault"))
				second := faultAt(firstAt+rapid.IntRange(1, 12).Draw(t, "distance"), rapid.SampledFrom(faults).Draw(t, "second fault"))
				checkChange(t, base, c, func(call int) error { return errors.Join(first(call), second(call)) }, "two faults")
			})
		})
	}
}

// checkReads fails if reading or describing the file gives a wrong result, or blames the file for a fault of the base.
func checkReads(t *testing.T, start func() afero.Fs, what string) {
	t.Helper()
	blamesFile := func(err error) bool {
		return errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, codec.ErrCorrupt) || errors.Is(err, fs.ErrNotExist)
	}
	if got, err := afero.ReadFile(start(), "b/file"); err == nil && !bytes.Equal(got, oldContents) || blamesFile(err) {
		t.Errorf("%s: reading gives %d bytes and %v", what, len(got), err)
	}
	if info, err := start().Stat("b/file"); err == nil && info.Size() != int64(len(oldContents)) || blamesFile(err) {
		t.Errorf("%s: Stat gives %v and %v", what, info, err)
	}
}

func TestAFaultOfTheBaseIsNeverAWrongSizeOrAShortRead(t *testing.T) {
	for baseName, newBase := range faultyBases {
		base := newBase(t)
		for at := range 15 {
			for _, fault := range faults {
				checkReads(t, func() afero.Fs {
					z, _ := withFaults(t, base, faultAt(at+1, fault))
					return z
				}, fmt.Sprint(baseName, ": ", fault, " at call ", at+1))
			}
		}
	}
}

func TestAListedSizeOutlivesOneFault(t *testing.T) {
	var plan faultPlan
	for at := range 4 {
		plan = faultAt(0, nil)
		z, calls := withFaults(t, testfs.NewS3(), func(call int) error { return plan(call) })
		listed := list(t, z, "b")[0]
		plan = faultAt(*calls+at+1, errBroken)
		if listed.Size() != int64(len(oldContents)) {
			t.Errorf("with call %d broken, the size is %d", at+1, listed.Size())
		}
	}
}

// afero-s3 takes an object for an empty folder if its HEAD request fails.
func TestEachHEADRequestIsRefused(t *testing.T) {
	s3 := testfs.NewS3()
	refuseEachHEADRequest(t, s3.Bucket, s3)
	refuseEachHEADRequest(t, s3.Bucket, afero.NewBasePathFs(s3, "prefix"))
}

func refuseEachHEADRequest(t *testing.T, s3 *testfs.Bucket, base afero.Fs) {
	for at := range 60 {
		start := func() afero.Fs {
			s3.RefuseAt = 0
			z, _ := withFaults(t, base, faultAt(0, nil))
			s3.RefuseAt = s3.Requests + at + 1
			return z
		}
		checkReads(t, start, fmt.Sprint("request ", at+1))
		for name, c := range changes {
			confirmed, attempted, err := c.try(start(), "b/file", oldContents)
			s3.RefuseAt = 0
			got, readErr := afero.ReadFile(hzipfs.New(base), "b/file")
			if readErr != nil || !bytes.Equal(got, confirmed) && !bytes.Equal(got, attempted) {
				t.Errorf("%s, with request %d refused, gave %v, and left %d bytes and %v", name, at+1, err, len(got), readErr)
			}
		}
		write(t, base, "plain", oldContents)
		s3.RefuseAt = s3.Requests + at + 1
		if got, err := afero.ReadFile(hzipfs.New(base), "plain"); err == nil && !bytes.Equal(got, oldContents) {
			t.Errorf("with request %d refused, a plain file has %d bytes", at+1, len(got))
		}
	}
}

func TestAnAppendAndItsUndoBothEndEarly(t *testing.T) {
	base := afero.NewMemMapFs()
	for first := range checkChange(t, base, changes["append"], faultAt(0, nil), "no fault") {
		for second := first + 1; second < first+12; second++ {
			plan := func(call int) error {
				return errors.Join(faultAt(first, testfs.EarlyEnd)(call), faultAt(second, testfs.EarlyEnd)(call))
			}
			checkChange(t, base, changes["append"], plan, fmt.Sprint("early ends at calls ", first, " and ", second))
		}
	}
}
