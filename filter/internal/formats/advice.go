package formats

import (
	"errors"
	"fmt"
	"io"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/internal/attachment"
)

// WithAdvice tells the user what to do about an error from reading hzip data, if that is damage. A cut
// counts too: to a reader, a torn frame in the middle of a log can look like one.
func WithAdvice(err error) error {
	if errors.Is(err, attachment.ErrDamaged) {
		return fmt.Errorf("%w (no data before it is lost)", err)
	}
	if errors.Is(err, codec.ErrCorrupt) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w (hzipfilter --recover restores the intact data)", err)
	}
	return err
}
