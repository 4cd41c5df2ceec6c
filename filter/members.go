package filter

import (
	"cmp"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/members"
)

// archive uses the index of a file. A pipe, or a file that has lost its index, is read from the front.
func (t *task) archive(in *input) members.Archive {
	if stored, seekable := in.section(); seekable {
		if z, err := codec.NewReaderAt(stored, stored.Size(), t.command.codecOptions(in)...); err == nil {
			return z
		}
	}
	return &members.Stream{Reader: t.command.newReader(in, in.reader)}
}

// copyMembers is the conversion for --member.
func (t *task) copyMembers(w *output, in *input) (keep string, err error) {
	leftOut := func(err error) { t.fail(in.name, err) }
	return "only some members were restored", members.Extract(w, t.archive(in), t.opts.Members, leftOut)
}

func (t *task) listMembers(in *input) error {
	if t.opts.JSON {
		return members.ListJSON(t.command.stdout, t.archive(in), in.name)
	}
	describe := (*members.Member).AppendName
	if t.opts.Verbose {
		describe = (*members.Member).AppendDetails
	}
	rows := t.command.newRowWriter(in)
	var line []byte
	err := members.List(t.archive(in), func(m *members.Member) error {
		line = describe(m, line[:0])
		return rows.row(line)
	})
	return cmp.Or(err, rows.flush())
}
