//go:build linux

// Other systems skip these tests: they need Unix users and modes.

package hzipfs_test

import (
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/afero"
	"golang.org/x/sys/unix"

	hzipfs "github.com/hzip/hzip/afero"
)

func TestAsAnotherUser(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can change its user")
	}
	outer, base := t.TempDir(), afero.NewOsFs()
	z := hzipfs.New(base)
	must(t, os.Chmod(outer, 0o700), z.MkdirAll(outer+"/work/closed", 0o755), os.Chmod(outer+"/work", 0o777))
	t.Chdir(outer + "/work")
	for _, name := range []string{"shared", "closed/shared", "private"} {
		write(t, z, name, []byte("root's"))
	}
	must(t, z.Chmod("shared", 0o666), z.Chmod("closed/shared", 0o666), syscall.Seteuid(65534))
	defer func() { must(t, syscall.Seteuid(0)) }()

	write(t, z, "own", []byte("below a folder that may not be searched"))
	for _, name := range []string{"own", "shared", "closed/shared"} {
		before, err := z.Stat(name)
		write(t, z, name, []byte("new"))
		must(t, err, appendTo(z, name, []byte("er")))
		want := "newer"
		f := open(t, z, name, os.O_WRONLY)
		must(t, errorOf(f.WriteString("N")))
		if name == "closed/shared" {
			wantError(t, f.Close(), fs.ErrPermission)
		} else {
			must(t, f.Close())
			want = "Newer"
		}
		wantFile(t, z, name, []byte(want))
		after, err := z.Stat(name)
		must(t, err)
		if after.Mode() != before.Mode() || after.Sys().(*syscall.Stat_t).Uid != before.Sys().(*syscall.Stat_t).Uid {
			t.Errorf("%s has another mode or owner", name)
		}
	}
	tear(t, base, "closed/shared.hzip", 45) // mending needs no writable folder
	must(t, appendTo(z, "closed/shared", []byte("est")))
	wantFile(t, z, "closed/shared", []byte("newest"))
	must(t, z.Chmod("own", 0o200), appendTo(z, "own", []byte(", unread")))
	log := open(t, z, "own", os.O_WRONLY|os.O_APPEND)
	must(t, os.Rename("own.hzip", "moved.hzip"), errorOf(log.WriteString(", moved")), log.Sync(), log.Close())
	must(t, os.Rename("moved.hzip", "own.hzip"))
	wantError(t, errorOf(z.OpenFile("own", os.O_RDWR|os.O_APPEND, 0)), fs.ErrPermission)
	must(t, z.Chmod("own", 0o600))
	wantFile(t, z, "own", []byte("Newer, unread, moved"))

	wantError(t, errorOf(z.Create("private")), fs.ErrPermission)
	wantNames(t, base, ".", "closed", "own.hzip", "private.hzip", "shared.hzip")
}

func TestANewFileInAnOldOnesPlaceKeepsItsAccessList(t *testing.T) {
	t.Chdir(t.TempDir())
	z := hzipfs.New(afero.NewOsFs())
	must(t, afero.WriteFile(z, "file", oldContents, 0o600))
	if err := exec.CommandContext(t.Context(), "setfacl", "-m", "u:65534:rw", "file.hzip").Run(); err != nil && os.Getenv("HZIP_TEST_TOOLS") == "" {
		t.Skip("setfacl is missing, or the disk has no access control lists")
	}
	for name, c := range changes {
		c.run(t, z, oldContents)
		list, err := exec.CommandContext(t.Context(), "getfacl", "-cn", "file.hzip").Output()
		if !strings.Contains(string(list), "user:65534:rw-\ngroup::---") {
			t.Errorf("after the %s, the list is %q: %v", name, list, err)
		}
	}
}

func TestAWriterWaitsForALease(t *testing.T) {
	t.Chdir(t.TempDir())
	z := hzipfs.New(afero.NewOsFs())
	write(t, z, "log", []byte("one,"))
	holder, err := os.Open("log.hzip")
	must(t, err)
	if _, err := unix.FcntlInt(holder.Fd(), unix.F_SETLEASE, unix.F_RDLCK); err != nil {
		t.Skip("the disk has no leases")
	}
	time.AfterFunc(50*time.Millisecond, func() { _ = holder.Close() }) // it was only opened
	must(t, appendTo(z, "log", []byte("two")))
	wantFile(t, z, "log", []byte("one,two"))
}

func TestAPipeIsOpenedAsOnTheBase(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o600))
	written := make(chan error, 1)
	writer := time.AfterFunc(50*time.Millisecond, func() { written <- os.WriteFile("pipe", []byte("data"), 0) })
	defer writer.Stop()
	if got, err := afero.ReadFile(hzipfs.New(afero.NewOsFs()), "pipe"); err != nil || string(got) != "data" {
		t.Fatalf("a reader that comes first gets %q and %v", got, err)
	}
	must(t, <-written)
}
