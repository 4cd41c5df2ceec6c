package filter

import (
	"cmp"
	"io"
	"runtime/debug"
	"strings"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/filter/internal/members"
)

// tar uses the indexes of a file. A pipe, or a file that has lost its end, is read from the front.
func (t *task) tar(in *input) members.Tar {
	if stored, seekable := in.section(); seekable {
		if z, err := codec.NewReaderAt(stored, stored.Size(), t.command.codecOptions(in)...); err == nil {
			tar := members.Tar{Archive: z}
			if index := members.FindIndex(stored); index.Describes(z.Size()) {
				tar.Index = index
			}
			return tar
		}
	}
	return members.Tar{Archive: &members.Stream{Reader: t.command.newReader(in, in.reader)}}
}

// collectGarbageSooner is for work on tar members. Their names are garbage that would
// double the heap, which is otherwise a few large buffers and quick to collect.
func collectGarbageSooner() { debug.SetGCPercent(25) }

func (t *task) memberRequest(in *input) members.Request {
	collectGarbageSooner()
	return members.Request{
		Paths: t.opts.Members, Wildcards: t.opts.Wildcards, IgnoreZeros: t.opts.IgnoreZeros,
		Warn: func(err error) { t.warn(in.name, err.Error()) },
		Fail: func(err error) { t.fail(in.name, err) },
	}
}

// copyMembers is the conversion for --member. Once it has written a member, a fault
// of the archive fails the command, but not the conversion: the user wants what there is.
func (t *task) copyMembers(w *output, in *input) (keep string, err error) {
	var hasMembers bool
	if t.opts.Recover {
		err = in.withSection(func(stored *io.SectionReader) (err error) {
			hasMembers, err = members.Rescue(w, stored, t.memberRequest(in))
			return err
		})
	} else {
		hasMembers, err = members.Extract(w, t.tar(in), t.memberRequest(in))
	}
	if hasMembers && !w.hasFailed {
		t.fail(in.name, t.withAdvice(in, err))
		err = nil
	}
	return "only some members were restored", err
}

func (t *task) listMembers(in *input) error {
	if t.opts.JSON {
		return members.ListJSON(t.command.stdout, t.tar(in), t.memberRequest(in), in.name)
	}
	describe := (*members.Member).AppendName
	if t.opts.Verbose {
		describe = (*members.Member).AppendDetails
	}
	rows := t.command.newRowWriter(in)
	var line []byte
	err := members.List(t.tar(in), t.memberRequest(in), func(m *members.Member) error {
		line = describe(m, line[:0])
		return rows.row(line)
	})
	return cmp.Or(err, rows.flush())
}

// searchMembers is -s with --member. Each file is searched on its own.
func (t *task) searchMembers(in *input) error {
	// No hzip or HuffZip file starts with this byte. So a member that is one is searched as it is.
	const plainMark = "\xff"
	rows := t.command.newRowWriter(in)
	archivePrefix := rows.prefix
	z := codec.NewReader(nil, codec.WithPassThrough(), codec.WithConcurrency(1))
	err := members.EachFile(t.tar(in), t.memberRequest(in), func(m *members.Member, contents io.Reader) error {
		z.Reset(io.MultiReader(strings.NewReader(plainMark), contents))
		_, _ = z.Discard(int64(len(plainMark))) // the search repeats an error
		rows.prefix = archivePrefix + members.Escape(m.Name) + ":"
		count, err := t.searchIn(z, rows)
		if count > 0 && err == nil && t.countsMatches() {
			err = rows.number(count)
		}
		if t.command.hasAnswer() {
			return errFound
		}
		return err
	})
	if err == errFound {
		return nil
	}
	return cmp.Or(err, rows.flush())
}
