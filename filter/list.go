package filter

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/hzip/hzip/codec"
)

// A listing is one row of -l. Its JSON names are part of the command's interface.
type listing struct {
	Name         string           `json:"name,omitempty"`
	Format       string           `json:"format,omitempty"`
	Compressed   int64            `json:"compressed"`
	Uncompressed int64            `json:"uncompressed"`
	Ratio        *float64         `json:"ratio"` // null for empty data
	Frames       int64            `json:"frames,omitempty"`
	Blocks       map[string]int64 `json:"blocks,omitempty"`
}

func (l *listing) add(other listing) {
	l.Compressed += other.Compressed
	l.Uncompressed += other.Uncompressed
	l.Frames += other.Frames
	for kind, count := range other.Blocks {
		l.Blocks[kind] += count
	}
	if l.Uncompressed > 0 {
		l.Ratio = new(float64(l.Compressed) / float64(l.Uncompressed))
	}
}

func (c *command) list() {
	files, total := []listing{}, listing{Blocks: map[string]int64{}}
	c.eachInput(func(in *input) error {
		s, err := c.summarize(in)
		if err != nil {
			return err
		}
		row := listing{Name: in.name, Format: "hzip", Blocks: map[string]int64{}}
		if s.HuffZip {
			row.Format = "huffzip"
		}
		row.add(listing{Compressed: s.StoredSize, Uncompressed: s.Size, Frames: s.Frames, Blocks: s.Blocks})
		total.add(row)
		files = append(files, row)
		return nil
	})
	if c.JSON {
		c.fail("", json.NewEncoder(os.Stdout).Encode(struct {
			Files []listing `json:"files"`
			Total listing   `json:"total"`
		}{files, total}))
		return
	}
	if total.Name = "(totals)"; len(files) > 1 {
		files = append(files, total)
	}
	c.fail("", writeStdout(c.table(files)))
}

// summarize reads only the footer, where that is enough and possible.
func (c *command) summarize(in *input) (codec.Summary, error) {
	if stored, ok := in.section(); ok && !c.Verbose {
		z, err := codec.NewReaderAt(stored, stored.Size())
		if err == nil {
			return codec.Summary{Size: z.Size(), StoredSize: stored.Size()}, nil
		}
		if !errors.Is(err, codec.ErrHeader) { // which may yet be HuffZip's format
			return codec.Summary{}, err
		}
	}
	s, err := codec.Inspect(in.reader)
	if !c.Verbose {
		s.Frames, s.Blocks = 0, nil
	}
	return s, err
}

func (c *command) table(rows []listing) string {
	var text strings.Builder
	line := func(compressed, uncompressed, ratio, frames, blocks, name string) {
		fmt.Fprintf(&text, "%14s %14s %7s  ", compressed, uncompressed, ratio)
		if c.Verbose {
			fmt.Fprintf(&text, "%6s  %-32s ", frames, blocks)
		}
		text.WriteString(printable(name) + "\n")
	}
	for i, row := range rows {
		if i == 0 {
			line("compressed", "uncompressed", "ratio", "frames", "blocks", "name")
		}
		line(fmt.Sprint(row.Compressed), fmt.Sprint(row.Uncompressed), percent(row.Compressed, row.Uncompressed),
			fmt.Sprint(row.Frames), row.describeBlocks(), row.Name)
	}
	return text.String()
}

func (l *listing) describeBlocks() string {
	if l.Format == "huffzip" {
		return "HuffZip, no checksum"
	}
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(l.Blocks)) {
		kinds = append(kinds, fmt.Sprintf("%s:%d", kind, l.Blocks[kind]))
	}
	if len(kinds) == 0 {
		return "-"
	}
	return strings.Join(kinds, ",")
}
