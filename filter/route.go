package filter

import "github.com/hzip/hzip/filter/internal/options"

// An action is a mode's work on one input.
type action func(*task, *input) error

// A route says which inputs a run takes, and where its output goes. The rest of the command asks the route, and not the flags.
type route struct {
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

func routeFor(o *options.Options) route {
	data, rows := toFiles, toReport
	switch {
	case o.Stdout:
		data = toStdout
	case o.Output != "":
		data = toNamed
	}
	if o.Lines || o.Offsets || len(o.Members) > 0 {
		rows = toStdout
	}
	switch o.Mode {
	case options.Compress:
		return route{do: (*task).compress, sink: data, takesPlain: true}
	case options.Decompress:
		return route{do: (*task).decompress, readsCompressed: true, sink: data, takesPlain: o.Force && data == toStdout}
	case options.Recompress:
		return route{do: (*task).recompress, readsCompressed: true, sink: data}
	case options.Test:
		return route{do: (*task).test, readsCompressed: true, sink: toReport}
	case options.List:
		return route{readsCompressed: true, sink: toReport}
	case options.ListMembers:
		return route{do: (*task).listMembers, readsCompressed: true, sink: toStdout, takesPlain: o.Force}
	case options.Codes:
		return route{do: (*task).showCodes, sink: toReport, takesPlain: true}
	case options.Search:
		return route{do: (*task).search, readsCompressed: true, sink: rows, takesPlain: o.Force}
	}
	return route{}
}

// routeOf returns the route for one input. Standard input has no name from which to make
// another, so it is treated as under -c.
func (c *command) routeOf(in *input) route {
	if !in.isStdin() || c.route.sink != toFiles {
		return c.route
	}
	piped := *c.opts
	piped.Stdout = true
	return routeFor(&piped)
}

// rewritesSources reports that each output takes the place of its source.
func (c *command) rewritesSources() bool {
	return c.opts.Mode == options.Recompress && c.route.sink == toFiles
}

// dropsSources reports that a source goes once its output is safe.
func (c *command) dropsSources() bool { return c.opts.Remove || c.rewritesSources() }

// isLive reports that others may read the output while it grows.
func (c *command) isLive() bool { return c.opts.Mode == options.Compress && c.opts.FlushEvery > 0 }
