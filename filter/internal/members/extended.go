package members

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hzip/hzip/internal/tarheader"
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
// Numbers are parsed once, since a global header applies to every member.
type overrides struct {
	name, link, user, group, sparseName, label string // an empty one replaces nothing
	size, sparseSize, uid, gid, major, minor   optional[int64]
	time                                       optional[time.Time]
}

type optional[T int64 | time.Time] struct {
	value T
	isSet bool
}

func (o optional[T]) replace(field *T) {
	if o.isSet {
		*field = o.value
	}
}

// parseNumber returns -1 for a bad number, which no size may be.
func parseNumber(text string) optional[int64] {
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		value = -1
	}
	return optional[int64]{value: value, isSet: text != ""}
}

// setters has a function for each pax key that is of use.
var setters = map[string]func(o *overrides, value string){
	"path":                func(o *overrides, value string) { o.name = value },
	"linkpath":            func(o *overrides, value string) { o.link = value },
	"uname":               func(o *overrides, value string) { o.user = value },
	"gname":               func(o *overrides, value string) { o.group = value },
	"GNU.sparse.name":     func(o *overrides, value string) { o.sparseName = value },
	"GNU.volume.label":    func(o *overrides, value string) { o.label = value },
	"size":                func(o *overrides, value string) { o.size = parseNumber(value) },
	"GNU.sparse.size":     func(o *overrides, value string) { o.sparseSize = parseNumber(value) },
	"GNU.sparse.realsize": func(o *overrides, value string) { o.sparseSize = parseNumber(value) },
	"uid":                 func(o *overrides, value string) { o.uid = parseNumber(value) },
	"gid":                 func(o *overrides, value string) { o.gid = parseNumber(value) },
	"SCHILY.devmajor":     func(o *overrides, value string) { o.major = parseNumber(value) },
	"SCHILY.devminor":     func(o *overrides, value string) { o.minor = parseNumber(value) },
	"mtime":               func(o *overrides, value string) { o.time = optional[time.Time]{parseTime(value), value != ""} },
}

func (o *overrides) applyTo(m *Member) {
	m.Name = cmp.Or(o.sparseName, o.name, m.Name)
	m.Link = cmp.Or(o.link, m.Link)
	m.User = cmp.Or(o.user, m.User)
	m.Group = cmp.Or(o.group, m.Group)
	o.uid.replace(&m.UID)
	o.gid.replace(&m.GID)
	o.major.replace(&m.Major)
	o.minor.replace(&m.Minor)
	o.sparseSize.replace(&m.Size)
	o.time.replace(&m.Time)
	m.Sparse = m.Sparse || o.sparseSize.isSet
}

const (
	// largestValue bounds the memory for one name. Values that are of no use, such as the list of a folder's
	// entries, are passed over, and may have any size.
	largestValue = 16 << 20
	// entryStart is more than the length and the key of any entry that is of use.
	entryStart = 64
)

// readExtended reads the data of the extended header that has just been read.
func (p *parser) readExtended(local *overrides) error {
	size, ok := tarheader.Number(p.header.size())
	if !ok || size < 0 || size > largestSize {
		return p.badHeader()
	}
	end, paddedEnd := p.offset+size, p.offset+padded(size)
	var err error
	switch flag := p.header.flag(); flag {
	case flagLongName:
		local.name, err = p.readValue(size)
		local.name, _, _ = strings.Cut(local.name, "\x00")
	case flagLongLink:
		local.link, err = p.readValue(size)
		local.link, _, _ = strings.Cut(local.link, "\x00")
	default:
		err = p.readEntries(end, local, flag == flagPaxGlobal)
	}
	if err != nil {
		return err
	}
	return p.pass(paddedEnd - p.offset)
}

// readEntries reads the entries of a pax header, up to end. Each is "LENGTH KEY=VALUE\n".
func (p *parser) readEntries(end int64, local *overrides, isGlobal bool) error {
	for p.offset < end {
		start, err := p.peekExactly(int(min(entryStart, end-p.offset)))
		if err != nil || start[0] == 0 { // some programs count the padding too
			return err
		}
		digits, rest, _ := bytes.Cut(start, []byte(" "))
		key, _, hasKey := bytes.Cut(rest, []byte("="))
		length, err := strconv.ParseInt(string(digits), 10, 64)
		prefix := int64(len(digits) + len(" =") + len(key))
		if err != nil || length <= prefix && hasKey || length <= int64(len(start)) && !hasKey || length > end-p.offset {
			return p.badHeader()
		}
		entryEnd := p.offset + length
		if set := setters[string(key)]; set != nil && hasKey {
			value, err := p.readValue(length - 1)
			if err != nil {
				return err
			}
			set(local, value[prefix:])
			if isGlobal {
				set(&p.global, value[prefix:])
			}
		}
		if err := p.pass(entryEnd - 1 - p.offset); err != nil {
			return err
		}
		last, err := p.take(1)
		if err != nil {
			return err
		}
		if last[0] != '\n' {
			return p.badHeader()
		}
	}
	return nil
}

func (p *parser) readValue(size int64) (string, error) {
	if size > largestValue {
		return "", formatError(fmt.Sprintf("a name in the tar header at byte %d of the archive exceeds %d MiB", p.headerStart, largestValue>>20))
	}
	value, err := p.take(int(size))
	return string(value), err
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
