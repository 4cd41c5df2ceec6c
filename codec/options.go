package codec

import (
	"math"

	"github.com/hzip/hzip/internal/threads"
)

const noLimit = math.MaxInt64

type config struct {
	level             int
	workers           int
	maxSize           int64
	passThrough       bool
	checksAttachments bool
	singleFrame       bool
}

// An Option changes a default. Options that do not apply to a call are ignored.
type Option func(config) config

func newConfig(maxSize int64, opts []Option) config {
	c := config{level: LevelDefault, maxSize: maxSize}
	for _, opt := range opts {
		if opt != nil {
			c = opt(c)
		}
	}
	c.workers = threads.Count(c.workers)
	return c
}

// fillIn gives a zero Writer or Reader the defaults.
func (c *config) fillIn() {
	if *c == (config{}) {
		*c = newConfig(noLimit, nil)
	}
}

// The most useful levels, for [WithLevel].
const (
	LevelFastest  = 1 // Huffman coding of the bytes as they are
	LevelDefault  = 5 // also finds and predicts numeric data
	LevelRepeats  = 7 // also finds repeated strings: the one for text, code and logs
	LevelArchive  = 8 // finds more of them, and further back: the one for tar archives and backups
	LevelSmallest = 9 // chooses those strings with the most care
)

// WithLevel trades speed for size. Levels 1 and 2 Huffman-code the bytes as they are.
// Levels 3 to 6 first look for numbers, turn decimals into integers, and predict each
// number from the ones before. Levels 3 to 5 are the default, and 6 counts exactly and
// builds optimal codes. Levels 7 to 9 also find the rows of images, and strings that
// repeat, though not across a Flush: level 7 within 1 MiB, and the others within 4 MiB.
// Zero or less selects the default, and more than 9 selects 9.
func WithLevel(level int) Option {
	if level < LevelFastest {
		level = LevelDefault
	}
	return func(c config) config {
		c.level = min(level, LevelSmallest)
		return c
	}
}

// WithConcurrency sets how many blocks are coded at once, up to 64. With 1, all
// work is on the caller's goroutine. Zero or less selects the default: one for
// each processor, up to 8. The output does not depend on it.
func WithConcurrency(n int) Option {
	return func(c config) config {
		c.workers = n
		return c
	}
}

// WithMaxSize makes decoding fail with [ErrTooLarge] rather than produce more
// than n plain bytes. A negative n lifts the limit. By default only [Decode]
// has one.
func WithMaxSize(n int64) Option {
	if n < 0 {
		n = noLimit
	}
	return func(c config) config {
		c.maxSize = n
		return c
	}
}

// WithPassThrough makes a [Reader] or [Decode] copy its input unchanged, instead of
// failing, if that is empty or is neither hzip nor HuffZip data.
func WithPassThrough() Option {
	return func(c config) config {
		c.passThrough = true
		return c
	}
}

// WithAttachmentChecks makes a Reader verify the attachments between frames too, such as the index that
// hzipfilter adds to a tar archive. They hold no plain bytes, so they are otherwise passed over unchecked.
func WithAttachmentChecks() Option {
	return func(c config) config {
		c.checksAttachments = true
		return c
	}
}

// WithSingleFrame makes a [Reader] or [Decode] end with the first frame, for
// frames on an open connection or inside another format. A Reader takes no byte
// beyond that frame from its source, so it reads in small pieces: give it a
// [bufio.Reader]. After Reset it reads the next frame. Where the source may end
// between frames, Peek first, as an empty input is an error.
func WithSingleFrame() Option {
	return func(c config) config {
		c.singleFrame = true
		return c
	}
}
