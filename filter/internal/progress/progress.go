// Package progress draws a bar for work that turns out to be long.
package progress

import (
	"io"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

const (
	// delay is how long work runs before it gets a bar.
	delay    = 500 * time.Millisecond
	interval = 100 * time.Millisecond
)

// Show follows done, a count of bytes, on its own goroutine. size is 0 if it is
// unknown. stop takes the bar off the terminal, and may be called repeatedly.
func Show(terminal io.Writer, name string, size int64, done func() int64) (stop func()) {
	start, stopping := time.Now(), make(chan struct{})
	wait := func(d time.Duration) bool {
		select {
		case <-stopping:
			return false
		case <-time.After(d):
			return true
		}
	}
	var drawing sync.WaitGroup
	drawing.Go(func() {
		if !wait(delay) {
			return
		}
		display := mpb.New(mpb.WithOutput(terminal))
		bar := addBar(display, name, size, start)
		for going := true; going; going = wait(interval) {
			bar.SetCurrent(done())
		}
		bar.Abort(true)
		display.Wait()
	})
	return sync.OnceFunc(func() {
		close(stopping)
		drawing.Wait()
	})
}

func addBar(display *mpb.Progress, name string, size int64, start time.Time) *mpb.Bar {
	column := decor.WCSyncSpace
	rate := decor.NewAverageSpeed(decor.SizeB1000(0), "% .1f", start, column)
	var filler mpb.BarFillerBuilder = mpb.SpinnerStyle().PositionLeft()
	figures := mpb.AppendDecorators(decor.CurrentKiloByte("% .1f", column), rate)
	if size > 0 {
		filler = mpb.BarStyle()
		figures = mpb.AppendDecorators(decor.Percentage(column), rate,
			decor.NewAverageETA(decor.ET_STYLE_MMSS, start, nil, column), decor.Name(" left"))
	}
	return display.New(size, filler, mpb.PrependDecorators(decor.Name(name)), figures, mpb.BarRemoveOnComplete())
}
