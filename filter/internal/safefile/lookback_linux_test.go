package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hzip/hzip/codec"
)

func frameOf(text string) []byte { return codec.Encode(nil, []byte(text)) }

// A lateAct is what a writer does to a file that it has reached during the swap.
type lateAct struct {
	do      func(*os.File) error
	adds    string // to the log's text
	isKnown bool   // its effect can be carried over to the other file
}

func writing(data []byte) func(*os.File) error {
	return func(file *os.File) error {
		_, err := file.Write(data)
		return err
	}
}

var lateActs = map[string]lateAct{
	"nothing": {do: func(*os.File) error { return nil }, isKnown: true},
	"append":  {do: writing(frameOf("+")), adds: "+", isKnown: true},
	"tear":    {do: writing(frameOf("torn")[:9])},
	"rewrite": {do: func(file *os.File) error {
		return errors.Join(file.Truncate(0), writing(append(frameOf("odd"), frameOf("more")...))(file))
	}},
}

// swapped returns a file that has just superseded the log "old" with "new".
func swapped(t *testing.T, path string) *File {
	must(t, os.WriteFile(path, frameOf("old"), 0o644))
	source, err := openSource(path)
	must(t, err)
	t.Cleanup(func() { _ = source.file.Close() }) // it was only read
	source, err = Watch(source.file, source.info)
	must(t, err)
	_, err = io.Copy(io.Discard, source.file)
	f, createErr := Create(path, Options{Source: source, Supersede: true})
	must(t, err, createErr)
	_, err = f.Write(frameOf("new"))
	_, finishErr := f.Finish()
	must(t, err, finishErr, f.place())
	if !f.isSwapped {
		t.Skip("the disk cannot swap names")
	}
	admitWriters(source.file) // as if there were no leases
	return f
}

func TestAnyTwoLateWritersLoseNothing(t *testing.T) {
	for oldName, toOld := range lateActs {
		for newName, toNew := range lateActs {
			path := filepath.Join(t.TempDir(), "log")
			f := swapped(t, path)
			stored := map[string][]byte{}
			for name, act := range map[string]lateAct{f.file.Name(): toOld, path: toNew} {
				file, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
				must(t, err, act.do(file), file.Close())
				stored[name], err = os.ReadFile(name)
				must(t, err)
			}
			err := f.lookBack()
			f.Discard()

			log, _ := os.ReadFile(path)
			aside, _ := os.ReadFile(f.file.Name())
			wantLog, wantAside, wantError := stored[path], []byte(nil), ""
			switch {
			case oldName == "nothing":
			case newName == "nothing":
				wantLog, wantError = stored[f.file.Name()], "not replaced"
			case toOld.isKnown:
				wantLog = append(wantLog, frameOf(toOld.adds)...)
			default:
				wantAside, wantError = stored[f.file.Name()], filepath.Base(f.file.Name())
			}
			if !bytes.Equal(log, wantLog) || !bytes.Equal(aside, wantAside) || (err != nil) != (wantError != "") || !strings.Contains(fmt.Sprint(err), wantError) {
				t.Errorf("%s to the old file, and %s to the new: got %v, with %q in the log and %q aside", oldName, newName, err, log, aside)
			}
		}
	}
}

func TestAWriterThatStaysWithTheOldFileIsReported(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "log")
	f := swapped(t, path)
	for _, name := range []string{f.file.Name(), path} {
		file, err := os.OpenFile(name, os.O_WRONLY, 0)
		must(t, err)
		defer file.Close() //nolint:errcheck // nothing was written
	}
	err := f.lookBack()
	f.Discard()
	if _, statErr := os.Stat(f.file.Name()); statErr != nil || !strings.Contains(fmt.Sprint(err), filepath.Base(f.file.Name())) {
		t.Errorf("got %v, and the old file gives %v", err, statErr)
	}
}
