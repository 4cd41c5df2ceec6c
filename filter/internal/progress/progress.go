// Package progress draws a bar for work that turns out to be long.
package progress

import (
	"io"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

// delay is how long work runs before it gets a bar.
const delay = 500 * time.Millisecond

// A Reader shows how much of its source has been read.
type Reader struct {
	source   io.Reader
	terminal io.Writer
	name     string
	size     int64
	read     int64
	start    time.Time

	display *mpb.Progress
	bar     *mpb.Bar
}

// NewReader wraps source. size is 0 if it is unknown.
func NewReader(source io.Reader, terminal io.Writer, name string, size int64) *Reader {
	return &Reader{source: source, terminal: terminal, name: name, size: size, start: time.Now()}
}

func (r *Reader) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	r.read += int64(n)
	if r.bar == nil && err == nil && time.Since(r.start) > delay {
		r.show()
	}
	if r.bar != nil {
		r.bar.SetCurrent(r.read)
	}
	return n, err
}

func (r *Reader) show() {
	column := decor.WCSyncSpace
	rate := decor.NewAverageSpeed(decor.SizeB1000(0), "% .1f", r.start, column)
	var filler mpb.BarFillerBuilder = mpb.SpinnerStyle().PositionLeft()
	figures := mpb.AppendDecorators(decor.CurrentKiloByte("% .1f", column), rate)
	if r.size > 0 {
		filler = mpb.BarStyle()
		figures = mpb.AppendDecorators(decor.Percentage(column), rate,
			decor.NewAverageETA(decor.ET_STYLE_MMSS, r.start, nil, column), decor.Name(" left"))
	}
	r.display = mpb.New(mpb.WithOutput(r.terminal))
	r.bar = r.display.New(r.size, filler, mpb.PrependDecorators(decor.Name(r.name)), figures, mpb.BarRemoveOnComplete())
}

// Stop takes the bar off the terminal. Further reading may bring it back.
func (r *Reader) Stop() {
	if r.bar != nil {
		r.bar.Abort(true)
		r.display.Wait()
		r.bar, r.start = nil, time.Now()
	}
}
