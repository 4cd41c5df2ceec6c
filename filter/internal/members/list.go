package members

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"time"
	"unicode/utf8"
)

// List calls visit for each chosen member. The member is valid only during the call.
func List(t Tar, r Request, visit func(*Member) error) error { return newWalk(t, r).list(visit) }

func (w *walk) list(visit func(*Member) error) error {
	err := w.each(func(m *Member) error {
		if m.isGlobal && (m.Name == "" || !w.chosen.meet(m)) {
			return nil
		}
		return visit(m)
	})
	return cmp.Or(err, w.chosen.missing())
}

// AppendName appends the member's line as tar -t prints it.
func (m *Member) AppendName(line []byte) []byte { return append(line, Escape(m.Name)...) }

// AppendDetails appends the member's line as tar -tv prints it, with an offset and a length before the name.
func (m *Member) AppendDetails(line []byte) []byte {
	offset, length := "-", "-"
	if m.HasContents() {
		offset = strconv.FormatInt(m.Offset, 10)
		length = strconv.FormatInt(m.Size, 10)
	}
	user := cmp.Or(Escape(m.User), strconv.FormatInt(m.UID, 10))
	group := cmp.Or(Escape(m.Group), strconv.FormatInt(m.GID, 10))
	size := strconv.FormatInt(m.Size, 10)
	if m.isDevice() {
		size = fmt.Sprintf("%d,%d", m.Major, m.Minor)
	}
	line = fmt.Appendf(line, "%s %s/%s %10s %s %11s %10s ", m.modeText(), user, group, size, m.Time.Format(time.DateTime), offset, length)
	line = m.AppendName(line)
	switch m.Type {
	case Symlink:
		line = append(line, " -> "+Escape(m.Link)...)
	case HardLink:
		line = append(line, " link to "+Escape(m.Link)...)
	}
	return line
}

// A jsonMember is a Member as JSON. Its names are part of the command's interface.
type jsonMember struct {
	Name   string `json:"name"`
	Type   Type   `json:"type"`
	Link   string `json:"link,omitempty"`
	Mode   string `json:"mode"`
	UID    int64  `json:"uid"`
	GID    int64  `json:"gid"`
	User   string `json:"user"`
	Group  string `json:"group"`
	Size   int64  `json:"size"`
	Time   string `json:"time"`
	Offset *int64 `json:"offset"` // null unless the member has contents
	Length *int64 `json:"length"`
}

// ListJSON writes one JSON object for the archive, with each member on a line of its own. The object
// is closed after an error too. It then says that it is not complete, as it does if data follows the archive.
func ListJSON(w io.Writer, t Tar, r Request, archiveName string) error {
	out := bufio.NewWriterSize(w, outputBuffer) // which keeps its first error for every later call
	quotedName, _ := json.Marshal(jsonText(archiveName))
	_, _ = fmt.Fprintf(out, `{"archive":%s,"members":[`, quotedName)
	separator := "\n"
	walk := newWalk(t, r)
	err := walk.list(func(m *Member) error {
		line, _ := json.Marshal(m.asJSON()) // strings and numbers cannot fail
		_, _ = out.WriteString(separator)
		separator = ",\n"
		_, err := out.Write(line)
		return err
	})
	_, _ = fmt.Fprintf(out, "\n],\"complete\":%t}\n", err == nil && !walk.hasTrailingData)
	return cmp.Or(err, out.Flush())
}

func (m *Member) asJSON() jsonMember {
	j := jsonMember{
		Name: jsonText(m.Name), Type: m.Type, Link: jsonText(m.Link), Mode: fmt.Sprintf("%04o", m.Permissions),
		UID: m.UID, GID: m.GID, User: jsonText(m.User), Group: jsonText(m.Group),
		Size: m.Size, Time: m.Time.UTC().Format(time.RFC3339Nano),
	}
	if m.HasContents() {
		j.Offset = &m.Offset
		j.Length = &m.Size
	}
	return j
}

// jsonText escapes a text that JSON cannot hold, since it is not UTF-8.
func jsonText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return Escape(text)
}
