// Package progress draws one bar for a run that turns out to be long.
package progress

import (
	"os"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/hzip/hzip/filter/internal/stream"
)

const (
	// delay is how long work runs, or the terminal is left alone, before a bar appears.
	delay    = 500 * time.Millisecond
	interval = 100 * time.Millisecond
	// reserved is the columns that a name must leave to the bar and the figures.
	reserved = 50
)

// A Meter follows the files of a run. It is safe for concurrent use.
type Meter struct {
	terminal *os.File
	total    func(finished int64) int64
	start    sync.Once

	mu       sync.Mutex
	reading  map[*func() int64]bool
	finished int64
	name     string

	drawing    sync.Mutex // guards the rest
	began      time.Time
	quietSince time.Time
	stopped    bool
	display    *mpb.Progress // nil while there is no bar
	bar        *mpb.Bar
}

// New returns a meter that draws nothing yet. It calls total once, if the run is
// long, with the size of the files that are finished. 0 stands for an unknown size.
func New(terminal *os.File, total func(finished int64) int64) *Meter {
	now := time.Now()
	return &Meter{terminal: terminal, total: total, reading: map[*func() int64]bool{}, began: now, quietSince: now}
}

// Follow adds a file, of which position says how much has been read.
func (m *Meter) Follow(name string, position func() int64) (finish func()) {
	m.start.Do(func() { go m.run() })
	m.mu.Lock()
	defer m.mu.Unlock()
	m.reading[&position], m.name = true, name
	return sync.OnceFunc(func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.reading, &position)
		m.finished += position()
	})
}

func (m *Meter) state() (name string, finished, done int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	done = m.finished
	for position := range m.reading {
		done += (*position)()
	}
	return m.name, m.finished, done
}

// Aside takes the bar off the terminal, and calls print.
func (m *Meter) Aside(print func()) {
	m.drawing.Lock()
	defer m.drawing.Unlock()
	if m.display != nil {
		m.bar.Abort(true)
		m.display.Wait()
	}
	m.display, m.quietSince = nil, time.Now()
	print()
}

// Stop takes the bar off for good.
func (m *Meter) Stop() { m.Aside(func() { m.stopped = true }) }

func (m *Meter) run() {
	time.Sleep(delay)
	_, finished, _ := m.state()
	for total := m.total(finished); m.draw(total); {
		time.Sleep(interval)
	}
}

func (m *Meter) draw(total int64) (goOn bool) {
	m.drawing.Lock()
	defer m.drawing.Unlock()
	if m.display == nil {
		if m.stopped || time.Since(m.quietSince) < delay || stream.InBackground(m.terminal) {
			return !m.stopped
		}
		m.display = mpb.New(mpb.WithOutput(foreground{m.terminal}), mpb.WithAutoRefresh(), mpb.WithWidth(m.columns()))
		m.bar = m.addBar(total)
	}
	_, _, done := m.state()
	if total > 0 {
		done = min(done, total-1) // a full bar would be taken off
	}
	m.bar.SetCurrent(done)
	return true
}

func (m *Meter) columns() int {
	if columns := stream.Columns(m.terminal); columns > 0 {
		return columns
	}
	return 80
}

// foreground drops what is drawn after the job has been sent to the background.
type foreground struct{ terminal *os.File }

func (f foreground) Write(p []byte) (int, error) {
	if stream.InBackground(f.terminal) {
		return len(p), nil
	}
	return f.terminal.Write(p)
}

func (m *Meter) addBar(total int64) *mpb.Bar {
	column := decor.WCSyncSpace
	rate := decor.NewAverageSpeed(decor.SizeB1000(0), "% .1f", m.began, column)
	var filler mpb.BarFillerBuilder = mpb.SpinnerStyle().PositionLeft()
	figures := mpb.AppendDecorators(decor.CurrentKiloByte("% .1f", column), rate)
	if total > 0 {
		filler = mpb.BarStyle()
		figures = mpb.AppendDecorators(decor.Percentage(column), rate,
			decor.NewAverageETA(decor.ET_STYLE_MMSS, m.began, nil, column), decor.Name(" left"))
	}
	label := decor.Any(func(s decor.Statistics) string {
		name, _, _ := m.state()
		return fit(name, min(max(s.AvailableWidth-reserved, 8), 40))
	})
	return m.display.New(total, filler, mpb.PrependDecorators(label), figures)
}

// fit gives a name exactly so many columns. Its end says the most.
func fit(name string, columns int) string {
	if excess := runewidth.StringWidth(name) - columns; excess > 0 {
		name = runewidth.TruncateLeft(name, excess+len("..."), "...")
	}
	return runewidth.FillRight(name, columns)
}
