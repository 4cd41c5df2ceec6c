package integration

import (
	"encoding/binary"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"sync/atomic"
	"testing"

	"github.com/pkg/sftp"
	"github.com/spf13/afero"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// A meter counts the packets that a client sends.
type meter struct {
	io.WriteCloser
	requests atomic.Int64
	left     int // of the current packet
}

func (m *meter) Write(p []byte) (int, error) {
	if m.left == 0 && len(p) >= 4 {
		m.left = 4 + int(binary.BigEndian.Uint32(p))
		m.requests.Add(1)
	}
	m.left -= len(p)
	return m.WriteCloser.Write(p)
}

func goServer(t *testing.T) (io.Reader, io.WriteCloser) {
	ours, theirs := net.Pipe()
	server, err := sftp.NewServer(theirs)
	must(t, err)
	go func() { _ = server.Serve() }() // it ends with the pipe
	return ours, ours
}

func openSSH(t *testing.T, args ...string) (io.Reader, io.WriteCloser) {
	return openSSHAfter(t, ":", args...)
}

// openSSHAfter starts the server from a shell, after the commands in setup.
func openSSHAfter(t *testing.T, setup string, args ...string) (io.Reader, io.WriteCloser) {
	for _, program := range []string{"/usr/lib/openssh/sftp-server", "/usr/libexec/sftp-server", "/usr/libexec/openssh/sftp-server"} {
		if _, err := os.Stat(program); err == nil {
			server := exec.Command("sh", append([]string{"-c", setup + `; exec "$0" "$@"`, program}, args...)...)
			in, inErr := server.StdinPipe()
			out, outErr := server.StdoutPipe()
			must(t, inErr, outErr, server.Start())
			t.Cleanup(func() { _ = server.Wait() }) // it ends with its input
			return out, in
		}
	}
	if os.Getenv("HZIP_TEST_TOOLS") == "" {
		t.Skip("OpenSSH's sftp-server is not installed")
	}
	t.Fatal("OpenSSH's sftp-server is not installed")
	return nil, nil
}

var servers = map[string]func(*testing.T) (io.Reader, io.WriteCloser){
	"Go":         goServer,
	"OpenSSH":    func(t *testing.T) (io.Reader, io.WriteCloser) { return openSSH(t) },
	withoutChmod: func(t *testing.T) (io.Reader, io.WriteCloser) { return openSSH(t, "-P", "setstat,fsetstat") },
}

const withoutChmod = "OpenSSH without chmod"

// onEachPair runs a test on each version of sftpfs with each server, in an empty directory.
func onEachPair(t *testing.T, test func(t *testing.T, server string, base afero.Fs, dir string, sent *meter)) {
	for version, newBase := range versions {
		for server, start := range servers {
			t.Run(version+" on "+server, func(t *testing.T) {
				from, to := start(t)
				sent := &meter{WriteCloser: to}
				client, err := sftp.NewClientPipe(from, sent)
				must(t, err)
				t.Cleanup(func() { _ = client.Close() }) // the test is over
				test(t, server, newBase(client), t.TempDir(), sent)
			})
		}
	}
}
