package members

import (
	"bytes"
	"strconv"
	"strings"
	"time"
)

// isExtended reports a header whose data describes later members.
func isExtended(flag byte) bool {
	switch flag {
	case flagPax, flagPaxGlobal, flagPaxSolaris, flagLongName, flagLongLink:
		return true
	}
	return false
}

// overrides are the values from extended headers, which replace those of a member's own header.
// An empty one replaces nothing.
type overrides struct {
	name, link, size, time, uid, gid, user, group string
	sparseName, sparseSize                        string
}

// read takes in the data of an extended header, and reports whether that is well formed.
func (o *overrides) read(flag byte, data []byte) bool {
	switch flag {
	case flagLongName:
		o.name = string(text(data))
		return true
	case flagLongLink:
		o.link = string(text(data))
		return true
	}
	for len(data) > 0 && data[0] != 0 { // each entry is "LENGTH KEY=VALUE\n"
		digits, _, _ := bytes.Cut(data, []byte(" "))
		length, err := strconv.Atoi(string(digits))
		if err != nil || length < len(digits)+len(" =\n") || length > len(data) || data[length-1] != '\n' {
			return false
		}
		key, value, found := bytes.Cut(data[len(digits)+1:length-1], []byte("="))
		if !found {
			return false
		}
		if field := o.fieldFor(key); field != nil {
			*field = string(value)
		}
		data = data[length:]
	}
	return true
}

func (o *overrides) fieldFor(key []byte) *string {
	switch string(key) {
	case "path":
		return &o.name
	case "linkpath":
		return &o.link
	case "size":
		return &o.size
	case "mtime":
		return &o.time
	case "uid":
		return &o.uid
	case "gid":
		return &o.gid
	case "uname":
		return &o.user
	case "gname":
		return &o.group
	case "GNU.sparse.name":
		return &o.sparseName
	case "GNU.sparse.size", "GNU.sparse.realsize":
		return &o.sparseSize
	}
	return nil
}

// storedSize returns the number of bytes that h and the overrides give to a member.
func (o *overrides) storedSize(h *header) (size int64, ok bool) {
	if _, hasData := typeOf(h.flag()); !hasData {
		return 0, true
	}
	size, ok = number(h.size())
	if o.size != "" {
		var err error
		size, err = strconv.ParseInt(o.size, 10, 64)
		ok = err == nil
	}
	return size, ok && size >= 0 && size <= largestSize
}

func (o *overrides) applyTo(m *Member) {
	overrideText(&m.Name, o.name)
	overrideText(&m.Name, o.sparseName)
	overrideText(&m.Link, o.link)
	overrideText(&m.User, o.user)
	overrideText(&m.Group, o.group)
	overrideNumber(&m.UID, o.uid)
	overrideNumber(&m.GID, o.gid)
	overrideNumber(&m.Size, o.sparseSize)
	m.Sparse = m.Sparse || o.sparseSize != ""
	if o.time != "" {
		m.Time = parseTime(o.time)
	}
}

func overrideText(field *string, value string) {
	if value != "" {
		*field = value
	}
}

func overrideNumber(field *int64, value string) {
	if value != "" {
		*field, _ = strconv.ParseInt(value, 10, 64) // a bad one is shown as 0
	}
}

// parseTime reads seconds with a decimal fraction. A float would lose the last digits.
func parseTime(value string) time.Time {
	const noNanoseconds = "000000000"
	whole, fraction, _ := strings.Cut(value, ".")
	seconds, _ := strconv.ParseInt(whole, 10, 64) // a bad one is shown as 0
	nanoseconds, _ := strconv.ParseInt((fraction + noNanoseconds)[:len(noNanoseconds)], 10, 64)
	if strings.HasPrefix(whole, "-") {
		nanoseconds = -nanoseconds
	}
	return time.Unix(seconds, nanoseconds)
}
