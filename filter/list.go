package filter

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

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

func (t *task) list() {
	files, total := []listing{}, listing{Blocks: map[string]int64{}}
	t.command.eachInput(func(t *task, in *input) error {
		s, err := t.summarize(in)
		if err != nil {
			return err
		}
		row := listing{Name: in.name, Format: "hzip", Blocks: map[string]int64{}}
		if s.HuffZip {
			row.Format = "huffzip"
		}
		row.add(listing{Compressed: s.StoredSize, Uncompressed: s.Size, Frames: s.Frames, Blocks: s.Blocks})
		t.inOrder(func() {
			total.add(row)
			files = append(files, row)
		})
		return nil
	})
	t.command.progress.Stop()
	if t.opts.JSON {
		t.fail("", json.NewEncoder(t.command.stdout).Encode(struct {
			Files []listing `json:"files"`
			Total listing   `json:"total"`
		}{files, total}))
		return
	}
	total.Name = "(totals)"
	if len(files) > 1 {
		files = append(files, total)
	}
	t.print("", t.table(files))
}

// summarize reads only the footer, where that is enough and possible.
func (t *task) summarize(in *input) (codec.Summary, error) {
	if stored, ok := in.section(); ok && !t.opts.Verbose {
		z, err := codec.NewReaderAt(stored, stored.Size())
		if err == nil {
			return codec.Summary{Size: z.Size(), StoredSize: stored.Size()}, nil
		}
		if !errors.Is(err, codec.ErrHeader) { // which may yet be HuffZip's format
			return codec.Summary{}, err
		}
	}
	s, err := codec.Inspect(in.reader)
	if !t.opts.Verbose {
		s.Frames, s.Blocks = 0, nil
	}
	return s, err
}

func (t *task) table(rows []listing) string {
	if len(rows) == 0 {
		return ""
	}
	lines := []line{{"compressed", "uncompressed", "ratio", "frames", "blocks", "name"}}
	for _, row := range rows {
		lines = append(lines, line{fmt.Sprint(row.Compressed), fmt.Sprint(row.Uncompressed), percent(row.Compressed, row.Uncompressed),
			fmt.Sprint(row.Frames), row.describeBlocks(), printable(row.Name)})
	}
	if t.opts.Verbose {
		return verboseTable(lines)
	}
	var text strings.Builder
	for _, l := range lines {
		fmt.Fprintf(&text, "%14s %14s %7s  %s\n", l[0], l[1], l[2], l[nameColumn])
	}
	return text.String()
}

type line [6]string

const blocksColumn, nameColumn = 4, 5

// verboseTable makes each column as narrow as it can. If 80 are still too few, and
// it helps, the kinds of block go on in further lines.
func verboseTable(lines []line) string {
	const screen, narrowest = 80, len("huffman:99999,")
	var widths [len(line{})]int
	for _, l := range lines {
		for i, cell := range l {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	indent := widths[0] + widths[1] + widths[2] + widths[3] + blocksColumn
	if room := screen - indent - 1 - widths[nameColumn]; room >= narrowest {
		widths[blocksColumn] = min(widths[blocksColumn], room)
	}
	var text strings.Builder
	for _, l := range lines {
		kinds := []string{""}
		for kind := range strings.SplitAfterSeq(l[blocksColumn], ",") {
			if last := kinds[len(kinds)-1]; last != "" && len(last+kind) > widths[blocksColumn] {
				kinds = append(kinds, "")
			}
			kinds[len(kinds)-1] += kind
		}
		fmt.Fprintf(&text, "%*s %*s %*s %*s %-*s %s\n", widths[0], l[0], widths[1], l[1], widths[2], l[2], widths[3], l[3],
			widths[blocksColumn], kinds[0], l[nameColumn])
		for _, more := range kinds[1:] {
			fmt.Fprintf(&text, "%*s%s\n", indent, "", strings.TrimSpace(more))
		}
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
