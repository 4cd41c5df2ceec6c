package filter

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// A recorder keeps each write.
type recorder []string

func (r *recorder) Write(p []byte) (int, error) {
	*r = append(*r, string(p))
	return len(p), nil
}

func TestAFlushKeepsAnUnfinishedLineBackForItsOwnDelay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var writes recorder
		asIs := func(dst, plain []byte) []byte { return append(dst, plain...) }
		l := &liveCopy{delay: time.Second, z: &frameWriter{w: &writes, encode: asIs}}
		for _, step := range []struct {
			input string
			pause time.Duration
			want  recorder
		}{
			{"one\n", 600 * time.Millisecond, nil},
			{"two\nthr", 600 * time.Millisecond, recorder{"one\ntwo\n"}},
			{"ee\nfo", 500 * time.Millisecond, recorder{"three\n"}},
			{"u", 499 * time.Millisecond, nil},
			{"r", 2 * time.Millisecond, recorder{"four"}},
			{"\n", 900 * time.Millisecond, nil},
			{"fi", 200 * time.Millisecond, recorder{"\n"}},
			{"ve\n", time.Second, recorder{"five\n"}},
		} {
			l.mu.Lock()
			err := l.take([]byte(step.input))
			l.mu.Unlock()
			time.Sleep(step.pause)
			l.mu.Lock()
			if err != nil || !slices.Equal(writes, step.want) {
				t.Errorf("after %q, the writes are %q: %v", step.input, writes, err)
			}
			writes = nil
			l.mu.Unlock()
		}
	})
}
