package filter

import "github.com/hzip/hzip/filter/internal/options"

// An action is a mode's work on one input.
type action func(*task, *input) error

// A plan says which inputs a run takes, and where its output goes. All else asks it.
type plan struct {
	do              action // nil for -l, which gathers its rows
	readsCompressed bool
	sink            sink
	// takesPlain says that a file in any other format is read as plain data.
	takesPlain bool
}

// A sink is where the result of each input goes.
type sink int

const (
	toReport sink = iota // a few lines on standard output, which can wait their turn
	toStdout             // any amount there
	toNamed              // the file that -o names
	toFiles              // a file for each, beside the source or in an output folder
)

func planFor(o *options.Options) plan {
	data, rows := toFiles, toReport
	switch {
	case o.Stdout:
		data = toStdout
	case o.Output != "":
		data = toNamed
	}
	if o.Lines || o.Offsets {
		rows = toStdout
	}
	return map[options.Mode]plan{
		options.Compress:   {(*task).compress, false, data, true},
		options.Decompress: {(*task).decompress, true, data, o.Force && data == toStdout},
		options.Test:       {(*task).test, true, toReport, false},
		options.List:       {nil, true, toReport, false},
		options.Codes:      {(*task).showCodes, false, toReport, true},
		options.Search:     {(*task).search, true, rows, o.Force},
	}[o.Mode]
}

// planOf returns the plan for one input. Standard input has no name from which to make
// another, so it is treated as under -c.
func (c *command) planOf(in *input) plan {
	if !in.isStdin() || c.sink != toFiles {
		return c.plan
	}
	piped := *c.Options
	piped.Stdout = true
	return planFor(&piped)
}

// isLive reports that others may read the output while it grows.
func (c *command) isLive() bool { return c.Mode == options.Compress && c.FlushEvery > 0 }
