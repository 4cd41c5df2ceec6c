package ondisk

import "bytes"

// WholeLines returns at most limit bytes from the start of p, for one frame of a log. It cuts
// after a newline if it can, since another writer's lines may land at the cut.
func WholeLines(p []byte, limit int) []byte {
	if len(p) <= limit {
		return p
	}
	if last := bytes.LastIndexByte(p[:limit], '\n'); last >= 0 {
		return p[:last+1]
	}
	return p[:limit]
}
