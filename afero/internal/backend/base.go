package backend

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/paths"
)

// A Base is the caller's afero.Fs, and what is known of the layers in it. It is safe for concurrent use.
type Base struct {
	given afero.Fs

	layers   int
	backends []*backend       // that the layers name, each once
	filters  []*regexp.Regexp // of each RegexpFs
	// isKnown says that the base is made of afero's own layers, over back ends that read back what they write.
	isKnown    bool
	isCached   bool // writes pass a CacheOnReadFs
	hidesLinks bool // some layer has no Lstat
	isAlone    bool // every handle ends in the one back end

	// main is the back end that holds the files. If the layers do not tell, the first FileInfo does.
	main     atomic.Pointer[backend]
	findMain sync.Once
	mended   atomic.Pointer[Fs]
}

// maxDepth ends the search in wrappers that point to each other.
const maxDepth = 8

// Examine judges a base by the types of its layers, without a call that touches a file.
func Examine(given afero.Fs) *Base {
	b := &Base{given: given, isKnown: true}
	b.addLayer(given, 0)
	// A wrapper with a name of its own may use a local back end for anything.
	b.isAlone = len(b.backends) == 1 && !b.isCached && (named(given.Name()) != nil || b.anyLayer(Distant))
	if b.isAlone {
		b.main.Store(b.backends[0])
	}

	var mended Fs = bareFs{b}
	if b.isCached {
		mended = cacheFs{mended, b}
	}
	if !b.isKnown {
		mended = objectsFs{mended, b}
	}
	for _, own := range b.backends {
		mended = own.mend(mended, b)
	}
	mended = creatingFs{mended, b}
	b.mended.Store(&mended)
	return b
}

// addLayer notes a file system and those inside it.
func (b *Base) addLayer(layer afero.Fs, depth int) {
	inner := fields[afero.Fs](layer)
	own := named(layer.Name()) // a wrapper that embeds afero.Fs has the inner name
	if own != nil && !slices.Contains(b.backends, own) {
		b.backends = append(b.backends, own)
	}
	b.layers++
	b.isCached = b.isCached || layer.Name() == "CacheOnReadFs"
	_, showsLinks := layer.(afero.Lstater)
	_, hasLstat := layer.(lstater)
	b.hidesLinks = b.hidesLinks || !showsLinks && (!hasLstat || depth > 0) // afero's layers pass only LstatIfPossible on
	switch layer.(type) {
	case afero.OsFs, *afero.OsFs, *afero.MemMapFs:
	case *afero.BasePathFs, *afero.ReadOnlyFs, *afero.CopyOnWriteFs, *afero.CacheOnReadFs:
	case *afero.RegexpFs:
		b.filters = append(b.filters, fields[*regexp.Regexp](layer)...)
	default:
		b.isKnown = b.isKnown && own == sftp && len(inner) == 0
	}
	for _, next := range inner {
		if depth < maxDepth {
			b.addLayer(next, depth+1)
		}
	}
}

func named(name string) *backend {
	if i := slices.IndexFunc(backends, func(b *backend) bool { return b.name == name }); i >= 0 {
		return backends[i]
	}
	return nil
}

// settleMain makes the back end of the first FileInfo the main one, and mends it if no layer has named it.
func (b *Base) settleMain(own *backend) {
	b.findMain.Do(func() {
		if b.main.CompareAndSwap(nil, own) && own.mend != nil && !slices.Contains(b.backends, own) {
			b.mended.Store(new(own.mend(b.fs(), b)))
		}
	})
}

// fs returns the base in its back ends' wrappers.
func (b *Base) fs() Fs { return *b.mended.Load() }

// Traits returns the traits of the main back end, or none while that is not known.
func (b *Base) Traits() Traits { return b.traitsOf(cmp.Or(b.main.Load(), other)) }

// traitsOf returns what a back end's files can do through this base's layers.
func (b *Base) traitsOf(own *backend) Traits {
	traits := own.traits | Uncached
	if b.isCached { // each write also goes to the real file
		traits &^= Uncached | InProcess
		if b.anyLayer(Distant) {
			traits |= Distant
		}
	}
	if b.isKnown {
		traits |= ReadsBack
	}
	if !traits.Can(WholeObjects) && !b.anyLayer(WholeObjects) {
		traits |= AppendsInPlace
	}
	return traits
}

// anyLayer reports that some back end in the base has the traits.
func (b *Base) anyLayer(traits Traits) bool {
	hasThem := func(own *backend) bool { return own != nil && own.traits.Can(traits) }
	return hasThem(b.main.Load()) || slices.ContainsFunc(b.backends, hasThem)
}

// A Key is one spelling for the paths that are known to lead to one place.
type Key string

// Key does not resolve links.
func (b *Base) Key(path string) Key {
	if confined, ok := b.given.(interface{ RealPath(string) (string, error) }); ok {
		if real, err := confined.RealPath(path); err == nil {
			path = real
		}
	}
	if main := b.main.Load(); main != nil && main.key != nil {
		return Key(main.key(path))
	}
	return Key(paths.Clean(path))
}

// Within returns the rest of a key after dir, if the key is dir or lies in it.
func (b *Base) Within(key, dir Key) (rest string, ok bool) {
	rest, err := filepath.Rel(string(dir), string(key))
	if err != nil || rest == ".." || strings.HasPrefix(rest, ".."+string(filepath.Separator)) {
		return "", false
	}
	if rest != "." && len(rest) <= len(key) {
		rest = string(key[len(key)-len(rest):]) // with its own separators
	}
	// On Windows, Rel ignores letter case. Only a disk does so too.
	return rest, b.Traits().Can(OnDisk) || dir == "." || strings.HasPrefix(string(key), string(dir))
}
