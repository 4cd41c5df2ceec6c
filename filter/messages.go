package filter

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"strings"
	"unicode"

	"github.com/hzip/hzip/filter/internal/signals"
)

// fail reports err, if there is one, about the named file.
func (t *task) fail(name string, err error) {
	if err == nil {
		return
	}
	if t.deferred && t.command.dropsSources() && isOutOfRoom(err) {
		t.postpone()
		return
	}
	t.command.failed.Store(true)
	if signals.Ending() {
		return
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && (pathErr.Path == name || name == "") {
		name, err = pathErr.Path, pathErr.Err
	}
	t.say(name, err.Error())
}

func (t *task) warn(name, message string) {
	if !t.opts.Quiet {
		t.say(name, message)
	}
}

// say prints one line on standard error, whatever a file's name holds.
func (t *task) say(name, message string) {
	if name != "" {
		message = name + ": " + message
	}
	t.inOrder(func() {
		t.command.progress.Aside(func() { _, _ = fmt.Fprintln(t.command.stderr, "hzipfilter:", printable(message)) }) // there is nowhere else to complain
	})
}

// print puts a result about the named file on standard output.
func (t *task) print(name, text string) {
	t.inOrder(func() {
		var err error
		t.command.progress.Aside(func() { _, err = io.WriteString(t.command.stdout, text) })
		t.command.newTask(job{}).fail(name, err)
	})
}

func printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		quoted := strconv.Quote(text)
		return quoted[1 : len(quoted)-1]
	}
	return text
}

// percent is stored as a share of plain, or "-" if there is nothing to divide by.
func percent(stored, plain int64) string {
	if plain == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(stored)/float64(plain))
}
