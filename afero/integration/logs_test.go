//go:build unix

// Other systems skip these tests: the SFTP servers are Unix's.

package integration

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/pkg/sftp"
	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/codec"
)

// connect returns a base on a server of its own. setup is for the shell that starts that.
func connect(t *testing.T, version, setup string) afero.Fs {
	client, err := sftp.NewClientPipe(openSSHAfter(t, setup))
	must(t, err)
	t.Cleanup(func() { _ = client.Close() }) // the test is over
	return versions[version](client)
}

func onEachVersion(t *testing.T, test func(t *testing.T, version, name string)) {
	for version := range versions {
		t.Run(version, func(t *testing.T) {
			t.Parallel() // a repair waits for a second
			test(t, version, t.TempDir()+"/log")
		})
	}
}

func frameOf(text string) []byte { return codec.Encode(nil, []byte(text)) }

func wantLog(t *testing.T, name, want string) {
	t.Helper()
	if got, err := afero.ReadFile(hzipfs.New(afero.NewOsFs()), name); err != nil || string(got) != want {
		t.Errorf("the log holds %q, want %q: %v", got, want, err)
	}
}

func TestATornLogIsRepairedInPlace(t *testing.T) {
	onEachVersion(t, func(t *testing.T, version, name string) {
		must(t, os.WriteFile(name+".hzip", append(frameOf("first,"), frameOf("torn")[:9]...), 0o644))
		must(t, put(hzipfs.New(connect(t, version, ":")), name, os.O_APPEND, []byte("next")))
		wantLog(t, name, "first,next")
	})
}

func TestARepairNeverLandsInAnotherFile(t *testing.T) {
	torn := append(frameOf("first,"), frameOf("torn")[:9]...)
	const reserved = 64 // the zeros that a repair appends first
	for what, size := range map[string]int{"as long": len(torn) + reserved, "longer": 500} {
		t.Run(what, func(t *testing.T) {
			t.Parallel()
			onEachVersion(t, func(t *testing.T, version, name string) {
				must(t, os.WriteFile(name+".hzip", torn, 0o644))
				log, err := hzipfs.New(connect(t, version, ":")).OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
				successor := bytes.Repeat([]byte{7}, size)
				must(t, err, os.Rename(name+".hzip", name+".1"), os.WriteFile(name+".hzip", successor, 0o644))
				_, err = log.WriteString("next")
				must(t, err, log.Close())

				if got, err := os.ReadFile(name + ".hzip"); !bytes.Equal(got, successor) {
					t.Errorf("the new file holds %q: %v", got, err)
				}
				var got strings.Builder
				rotated, err := os.ReadFile(name + ".1")
				must(t, err, codec.Recover(&got, bytes.NewReader(rotated), func(codec.Gap) {}))
				if got.String() != "first,next" {
					t.Errorf("the old file holds %q", got.String())
				}
			})
		})
	}
}

func TestTwoWritersCreateOneLog(t *testing.T) {
	onEachVersion(t, func(t *testing.T, version, name string) {
		bases := []afero.Fs{connect(t, version, ":"), connect(t, version, ":")}
		for round := range 50 {
			name := fmt.Sprint(name, round)
			errs := make([]error, len(bases))
			var writers sync.WaitGroup
			for i, base := range bases {
				writers.Go(func() { errs[i] = put(hzipfs.New(base), name, os.O_CREATE|os.O_APPEND, []byte("line\n")) })
			}
			writers.Wait()
			must(t, errs...)
			wantLog(t, name, "line\nline\n")
		}
	})
}

// The client reports no bytes for a write that the server has done in part.
func TestALineThatIsWrittenAgainAfterAFullDiskIsStoredOnce(t *testing.T) {
	const line, room = "the line", 512 // which is the unit of ulimit
	onEachVersion(t, func(t *testing.T, version, name string) {
		full, roomy := connect(t, version, `trap "" XFSZ; ulimit -f 1`), connect(t, version, ":")
		for fitting := 1; fitting < len(frameOf(line)); fitting++ {
			full := []afero.Fs{full, struct{ afero.Fs }{full}}[fitting%2] // a wrapper's handles only write
			before := make([]byte, room-fitting)
			copy(before, frameOf("first,"))
			must(t, os.WriteFile(name+".hzip", before, 0o644))
			if err := put(hzipfs.New(full), name, os.O_APPEND, []byte(line)); err == nil {
				t.Fatalf("a full disk gives %v", err)
			}
			must(t, put(hzipfs.New(roomy), name, os.O_APPEND, []byte(line)))
			wantLog(t, name, "first,"+line)
		}
	})
}

func TestTruncatingARotatedLogMakesNoNewFile(t *testing.T) {
	onEachVersion(t, func(t *testing.T, version, name string) {
		wrapper := struct{ afero.Fs }{connect(t, version, ":")} // whose files are truncated by name
		log, err := hzipfs.New(wrapper).OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		must(t, err, os.Rename(name+".hzip", name+".1"))
		if err := log.Truncate(0); !os.IsNotExist(err) {
			t.Errorf("got %v", err)
		}
		if _, err := os.Stat(name + ".hzip"); err == nil {
			t.Error("the old name is taken again")
		}
		must(t, log.Close())
	})
}
