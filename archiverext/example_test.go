package archiverext_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/hzip/hzip/archiverext"
)

// A program passes the format to its library, which makes these calls. Examples
// with github.com/mholt/archives itself are in the integration folder.
func ExampleFormat() {
	type MatchResult struct{ ByName, ByStream bool } // stands for archives.MatchResult

	var closeErr error
	format := archiverext.Format[MatchResult]{Level: 9, CloseErr: &closeErr}

	var file bytes.Buffer
	w, err := format.OpenWriter(&file)
	if err != nil {
		log.Fatal(err)
	}
	_, err = io.WriteString(w, "hello, archive\n")
	_ = w.Close() // as the library does
	if err := errors.Join(err, closeErr); err != nil {
		log.Fatal(err)
	}

	match, err := format.Match(context.Background(), "greeting.hzip", bytes.NewReader(file.Bytes()))
	fmt.Printf("%+v %v\n", match, err)

	r, err := format.OpenReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.Copy(os.Stdout, r); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {ByName:true ByStream:true} <nil>
	// hello, archive
}
