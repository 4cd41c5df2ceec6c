// Package fault builds the errors that describe bad input.
package fault

import (
	"errors"
	"fmt"
	"io"

	"github.com/hzip/hzip/internal/attachment"
)

// Package codec exports and documents these.
var (
	ErrHeader   = errors.New("not a readable hzip header")
	ErrCorrupt  = errors.New("damaged data")
	ErrTooLarge = errors.New("output too large")
)

// An Error is a fault at an offset in the compressed input.
type Error struct {
	Offset int64
	text   string
	kinds  []error
}

func (e *Error) Error() string   { return e.text }
func (e *Error) Unwrap() []error { return e.kinds }

func at(offset int64, detail string, kinds ...error) error {
	return &Error{offset, fmt.Sprintf("%v at byte %d: %s", kinds[0], offset, detail), kinds}
}

// Header reports input that is foreign or too new.
func Header(offset int64, detail string) error { return at(offset, detail, ErrHeader) }

// Corrupt reports damage.
func Corrupt(offset int64, detail string) error { return at(offset, detail, ErrCorrupt) }

// Attachment reports damage that costs no plain bytes.
func Attachment(offset int64, detail string) error {
	return at(offset, attachment.ErrDamaged.Error()+": "+detail, ErrCorrupt, attachment.ErrDamaged)
}

// Cut reports input that ends too soon.
func Cut(offset int64, detail string) error { return at(offset, detail, io.ErrUnexpectedEOF) }

// CutOrCorrupt reports a fault that only reading everything could tell apart.
func CutOrCorrupt(offset int64, detail string) error {
	return at(offset, detail, io.ErrUnexpectedEOF, ErrCorrupt)
}

// TooLarge reports plain data beyond the caller's limit.
func TooLarge(offset, limit int64) error {
	return at(offset, fmt.Sprintf("the limit is %d bytes", limit), ErrTooLarge)
}

// Is reports whether err is about the input's content, and not its transport.
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}
