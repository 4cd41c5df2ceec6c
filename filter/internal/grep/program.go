package grep

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
)

// A program is the system's grep.
type program struct {
	words []string // its name, and the arguments that come with it
	// takesLabel reports whether it has --label, which BusyBox's lacks.
	takesLabel func() bool
}

// findProgram follows the variable GREP, which may hold options too.
func findProgram() *program {
	value := cmp.Or(strings.TrimSpace(os.Getenv("GREP")), "grep")
	p := &program{words: []string{value}}
	if _, err := exec.LookPath(value); err != nil { // else it is a path, even with spaces
		p.words = strings.Fields(value)
	}
	p.takesLabel = sync.OnceValue(func() bool {
		trial := p.command("--label=name", "-q", "-e", "x")
		said, _ := trial.CombinedOutput() // it finds nothing, as it has no input
		return trial.ProcessState.ExitCode() == statusNotFound && !bytes.Contains(said, []byte("label"))
	})
	return p
}

func (p *program) name() string { return p.words[0] }

func (p *program) command(args ...string) *exec.Cmd {
	grep := exec.Command(p.name(), p.words[1:]...)
	grep.Args = append(grep.Args, args...)
	return grep
}

// stdinName is what grep calls its standard input.
const stdinName = "(standard input)"

// relabel copies grep's output, with label for the stdinName that starts a line. Lines end in end.
func relabel(w io.Writer, output io.Reader, label string, end byte) error {
	in, out := bufio.NewReader(output), bufio.NewWriter(w)
	for atStart := true; ; {
		piece, err := in.ReadSlice(end)
		if rest, isNamed := bytes.CutPrefix(piece, []byte(stdinName)); isNamed && atStart {
			_, _ = out.WriteString(label) // the error is kept for Flush
			piece = rest
		}
		_, _ = out.Write(piece) // likewise
		atStart = err == nil
		if in.Buffered() == 0 { // the next line may be long in coming
			if err := out.Flush(); err != nil {
				return err
			}
		}
		if err == io.EOF {
			return nil
		}
		if err != nil && err != bufio.ErrBufferFull {
			return err
		}
	}
}
