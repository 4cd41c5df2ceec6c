package store

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/codec"
)

// pageSize is the codec's block size, so that an edit codes no other block.
const pageSize = 128 << 10

// maxPages in memory are spilled to one file. After maxSpills of those, the whole
// file is written anew, which bounds the descriptors and the maps. Tests lower both.
var maxPages, maxSpills = 128, 256

type page [pageSize]byte

var freePages = sync.Pool{New: func() any { return new(page) }}

// An overlay holds edited pages by their index in the file.
type overlay struct {
	inMemory map[int64]*page
	spilled  map[int64]spilledPage
	spills   []*basefs.File
	// lastRead is the one spill that may keep decoded blocks in memory.
	lastRead atomic.Pointer[codec.ReaderAt]
}

type spilledPage struct {
	from   *codec.ReaderAt
	offset int64
}

func (o *overlay) empty() bool { return len(o.inMemory)+len(o.spilled) == 0 }
func (o *overlay) full() bool  { return len(o.inMemory) >= maxPages }

func (o *overlay) has(index int64) bool {
	return o.inMemory[index] != nil || o.spilled[index].from != nil
}

func (o *overlay) indexes() []int64 {
	indexes := slices.AppendSeq(slices.Collect(maps.Keys(o.inMemory)), maps.Keys(o.spilled))
	slices.Sort(indexes)
	return indexes
}

func (o *overlay) put(index int64, p *page) {
	if o.inMemory == nil {
		o.inMemory, o.spilled = map[int64]*page{}, map[int64]spilledPage{}
	}
	o.inMemory[index] = p
	delete(o.spilled, index)
}

// read fills p, which lies within one page that the overlay has.
func (o *overlay) read(p []byte, offset int64) (int, error) {
	if page := o.inMemory[offset/pageSize]; page != nil {
		return copy(p, page[offset%pageSize:]), nil
	}
	s := o.spilled[offset/pageSize]
	if last := o.lastRead.Swap(s.from); last != nil && last != s.from {
		last.Release()
	}
	return s.from.ReadAt(p, s.offset+offset%pageSize)
}

// writeTo writes the bytes from start to end, which lie within one page.
func (o *overlay) writeTo(z *codec.Writer, start, end int64) error {
	if s, ok := o.spilled[start/pageSize]; ok {
		return z.CopyRange(s.from, s.offset+start%pageSize, end-start)
	}
	_, err := z.Write(o.inMemory[start/pageSize][start%pageSize:][:end-start])
	return err
}

func (o *overlay) dropFrom(first int64) {
	maps.DeleteFunc(o.spilled, func(index int64, _ spilledPage) bool { return index >= first })
	for index, p := range o.inMemory {
		if index >= first {
			freePages.Put(p)
			delete(o.inMemory, index)
		}
	}
}

// discard frees all pages, and removes the spills.
func (o *overlay) discard() {
	o.dropFrom(0)
	for _, s := range o.spills {
		s.Discard()
	}
	o.spills = nil
}

// spill moves the pages from memory to a new temporary file beside the stored one.
func (o *overlay) spill(stored *basefs.File, options []codec.Option) error {
	file, err := stored.Scratch()
	if err != nil {
		return err
	}
	o.spills = append(o.spills, file)
	z, indexes := codec.NewWriter(file, options...), slices.Sorted(maps.Keys(o.inMemory))
	for _, index := range indexes {
		_, _ = z.Write(o.inMemory[index][:]) // Close repeats an error
	}
	if err := cmp.Or(z.Close(), file.EndAppend()); err != nil {
		return err
	}
	v, err := codec.NewReaderAt(file, file.Size(), options...)
	if err != nil {
		return err
	}
	for i, index := range indexes {
		o.spilled[index] = spilledPage{v, int64(i) * pageSize}
		freePages.Put(o.inMemory[index])
	}
	clear(o.inMemory)
	return nil
}
