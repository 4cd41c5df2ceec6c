package safefile

import "bytes"

const (
	page = 4 << 10
	// minHole keeps short runs of zeros from cutting a file into many extents.
	minHole = 4 * page
)

var zeroPage [page]byte

func (f *File) Write(p []byte) (done int, err error) {
	for done < len(p) && err == nil {
		data, hole := len(p)-done, 0
		if f.Sparse {
			data, hole = findHole(p[done:], f.size)
		}
		if data > 0 {
			if data, err = f.file.WriteAt(p[done:done+data], f.size); err != nil {
				hole = 0
			}
			f.written = f.size + int64(data)
		}
		done, f.size = done+data+hole, f.size+int64(data+hole)
	}
	return done, renamed(err, f.path)
}

// findHole returns how many bytes of p, which goes to offset, come before a long
// run of zeros, and the length of that. Runs are cut at the file's pages.
func findHole(p []byte, offset int64) (data, hole int) {
	for at := 0; at < len(p); {
		n := min(page-int((offset+int64(at))%page), len(p)-at)
		at += n
		switch {
		case bytes.Equal(p[at-n:at], zeroPage[:n]):
			hole += n
		case hole >= minHole:
			return data, hole
		default:
			data, hole = at, 0
		}
	}
	if hole < minHole {
		return len(p), 0
	}
	return data, hole
}
