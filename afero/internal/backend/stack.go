package backend

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/spf13/afero"
)

// A Stack is a base and the file systems inside it. It is safe for concurrent use.
type Stack struct {
	// Known says that the base is made of afero's own layers, over back ends that read back what
	// they write. Only then is a handle trusted to do so, unseen.
	Known      bool
	Cached     bool // writes pass a CacheOnReadFs
	HidesLinks bool // some layer has no Lstat

	layers   int
	backends []*Backend       // that the layers name, each once
	traits   Traits           // of all those
	filters  []*regexp.Regexp // of RegexpFs
	main     atomic.Pointer[Backend]
}

// maxDepth ends the search in wrappers that point to each other.
const maxDepth = 8

// Examine judges a base by the types of its layers, without a call that touches a file.
// It also returns the base with its back ends' faults mended.
func Examine(base afero.Fs) (*Stack, afero.Fs) {
	s := &Stack{Known: true}
	s.add(base, 0)
	// A wrapper with a name of its own may use a local back end for anything.
	if len(s.backends) == 1 && (named(base.Name()) != nil || s.Has(Distant)) && !s.Cached {
		s.main.Store(s.backends[0])
	}
	for _, b := range s.backends {
		if b.Mend != nil {
			base = b.Mend(base, b == s.Main())
		}
	}
	return s, base
}

// add notes a file system and those inside it.
func (s *Stack) add(layer afero.Fs, depth int) {
	inner := fields[afero.Fs](layer)
	own := named(layer.Name()) // a wrapper that embeds afero.Fs has the inner name
	if own != nil && !slices.Contains(s.backends, own) {
		s.backends = append(s.backends, own)
		s.traits |= own.Traits
	}
	s.layers++
	s.Cached = s.Cached || layer.Name() == "CacheOnReadFs"
	_, showsLinks := layer.(afero.Lstater)
	s.HidesLinks = s.HidesLinks || !showsLinks
	switch layer.(type) {
	case afero.OsFs, *afero.OsFs, *afero.MemMapFs:
	case *afero.BasePathFs, *afero.ReadOnlyFs, *afero.CopyOnWriteFs, *afero.CacheOnReadFs:
	case *afero.RegexpFs:
		s.filters = append(s.filters, fields[*regexp.Regexp](layer)...)
	default:
		s.Known = s.Known && own.Has(ReadsBack) && len(inner) == 0
	}
	for _, next := range inner {
		if depth < maxDepth {
			s.add(next, depth+1)
		}
	}
}

// Main returns the back end that holds the files. If the layers do not tell, it is nil until the first Identify.
func (s *Stack) Main() *Backend { return s.main.Load() }

// Is reports that the main back end has any of the traits.
func (s *Stack) Is(traits Traits) bool { return s.Main().Has(traits) }

// Has reports that some layer has any of the traits.
func (s *Stack) Has(traits Traits) bool { return s.traits&traits != 0 || s.Is(traits) }

// IsBare reports a base that is a back end with any of the traits, without a wrapper.
func (s *Stack) IsBare(traits Traits) bool { return s.layers == 1 && s.traits&traits != 0 }

// find returns the first back end that passes a test, or nil.
func (s *Stack) find(passes func(*Backend) bool) *Backend {
	if main := s.Main(); main != nil && passes(main) {
		return main
	}
	if i := slices.IndexFunc(s.backends, passes); i >= 0 {
		return s.backends[i]
	}
	return nil
}

// MaxWrite returns the most bytes that another program's append cannot split, or 0 for any number.
func (s *Stack) MaxWrite() int {
	if b := s.find(func(b *Backend) bool { return b.MaxWrite > 0 }); b != nil {
		return b.MaxWrite
	}
	return 0
}

// Explain returns what the error of a failed Stat means, or nil.
func (s *Stack) Explain(err error) error {
	if b := s.find(func(b *Backend) bool { return b.Explain != nil }); b != nil && err != nil {
		return b.Explain(err)
	}
	return nil
}

// Identify returns the back end that a FileInfo of this base comes from. isVouched says
// that it has come through another Stack, which may know more than this one.
func (s *Stack) Identify(info fs.FileInfo, isVouched bool) (*Backend, Identity) {
	b, identity := recognize(info)
	switch {
	case s.Is(WholeObjects):
		b = s.Main()
		identity.ID = ID{}
	case b.Has(InProcess) && !isVouched && !s.Has(InProcess): // other bases borrow its FileInfo
		b = Store
		identity.ID = ID{}
	}
	s.main.CompareAndSwap(nil, b)
	return b, identity
}

// FiltersOut reports that a RegexpFs refuses the name.
func (s *Stack) FiltersOut(path string) bool {
	return slices.ContainsFunc(s.filters, func(filter *regexp.Regexp) bool { return !filter.MatchString(filepath.Base(path)) })
}
