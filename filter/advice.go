package filter

import (
	"fmt"
	"io"
	"os"

	"github.com/hzip/hzip/filter/internal/hint"
	"github.com/hzip/hzip/filter/internal/options"
	"github.com/hzip/hzip/filter/internal/stream"
)

// worthAHint is the share of the output that level 7 must save.
const worthAHint = 1.0 / 3

// samplerFor returns nil unless someone is watching who has chosen no level.
func samplerFor(o *options.Options) *hint.Sampler {
	if o.Mode != options.Compress || o.Level != 0 || o.Quiet || !stream.IsTerminal(os.Stderr) {
		return nil
	}
	return new(hint.Sampler)
}

// sampled returns the reader of an input, and shows the sampler its bytes.
func (c *command) sampled(in *input) io.Reader {
	if c.sampler == nil {
		return in.reader
	}
	if file, seekable := in.section(); seekable {
		c.sampler.AddFile(file)
		return in.reader
	}
	return io.TeeReader(in.reader, c.sampler)
}

// adviseLevel ends a run that has gone well.
func (t *task) adviseLevel() {
	if t.command.sampler == nil || t.command.failed.Load() {
		return
	}
	if saving := t.command.sampler.Saving(); saving >= worthAHint {
		t.say("", fmt.Sprintf("-7 would make this about %.0f%% smaller (HZIP_LEVEL=7 makes it the default)", min(100*saving, 99)))
	}
}
