package testfs

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"testing/fstest"
	"time"
)

// A Bucket is the objects behind the stand-ins for S3 and GCS.
type Bucket struct {
	mu      sync.Mutex
	objects map[string]*fstest.MapFile
	// Downloads counts the GET requests, and Published the objects made public.
	Downloads, Published int
	// Requests counts those that it takes to describe, list, read and write objects.
	Requests int
	// RefuseAt is the value of Requests at which the store fails to describe an object, or 0.
	RefuseAt int
	// Moves counts the renames, in which an object loses its settings.
	Moves int
	// Forbidden is a key that can be listed, but not described.
	Forbidden string
	// Unlistable says that S3 refuses to list the bucket.
	Unlistable bool
}

func (b *Bucket) count(requests int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.Requests += requests
}

// ErrRefused is the error for the request at RefuseAt.
var ErrRefused = errors.New("the request was refused")

// refusesRequest counts one.
func (b *Bucket) refusesRequest() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.Requests++
	return b.Requests == b.RefuseAt
}

func (b *Bucket) put(key string, data []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.objects == nil {
		b.objects = map[string]*fstest.MapFile{}
	}
	b.objects[key] = &fstest.MapFile{Data: slices.Clone(data), ModTime: time.Now()}
}

func (b *Bucket) get(key string) *fstest.MapFile {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.objects[key]
}

func (b *Bucket) download(key string, offset int64) ([]byte, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.Downloads++
	b.Requests++
	if o := b.objects[key]; o != nil {
		return o.Data[min(offset, int64(len(o.Data))):], nil
	}
	return nil, fs.ErrNotExist
}

func (b *Bucket) drop(key string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	found := b.objects[key] != nil
	delete(b.objects, key)
	return found
}

// move is a copy and a delete, of one object.
func (b *Bucket) move(from, to string) error {
	o := b.get(from)
	if o == nil {
		return fs.ErrNotExist
	}
	b.put(to, o.Data)
	if from != to {
		b.drop(from)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.Moves++
	return nil
}

func (b *Bucket) keys(prefix string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(b.objects)), func(key string) bool { return !strings.HasPrefix(key, prefix) })
}

func (b *Bucket) list(dir string, mode fs.FileMode) (infos []fs.FileInfo) {
	prefix := strings.TrimPrefix(strings.TrimSuffix(dir, "/")+"/", "/")
	for _, key := range b.keys(prefix) {
		name, _, deeper := strings.Cut(key[len(prefix):], "/")
		if name == "" || deeper && len(infos) > 0 && infos[len(infos)-1].Name() == name && infos[len(infos)-1].IsDir() {
			continue
		}
		if deeper {
			infos = append(infos, objectInfo{name, nil, mode})
		} else if o := b.get(key); o != nil {
			infos = append(infos, objectInfo{name, o, mode})
		}
	}
	return infos
}

// An objectInfo without an object is a directory. Its mode is made up.
type objectInfo struct {
	key    string
	object *fstest.MapFile
	mode   fs.FileMode
}

func (i objectInfo) Name() string      { return path.Base(i.key) }
func (i objectInfo) Mode() fs.FileMode { return i.mode }
func (i objectInfo) IsDir() bool       { return i.object == nil }
func (i objectInfo) Sys() any          { return nil }

func (i objectInfo) Size() int64 {
	if i.IsDir() {
		return 0
	}
	return int64(len(i.object.Data))
}

func (i objectInfo) ModTime() time.Time {
	if i.IsDir() {
		return time.Time{}
	}
	return i.object.ModTime
}

func namesOf(infos []fs.FileInfo, err error) (names []string, _ error) {
	for _, info := range infos {
		names = append(names, info.Name())
	}
	return names, err
}
