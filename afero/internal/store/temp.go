package store

import (
	"io/fs"
	"path/filepath"

	"github.com/spf13/afero"

	"github.com/hzip/hzip/afero/internal/basefs"
	"github.com/hzip/hzip/afero/internal/names"
)

// A temp is a temporary file beside the node's own.
type temp struct {
	name    string
	removed bool
}

func (n *Node) pathOf(t *temp) string { return filepath.Join(filepath.Dir(n.path), t.name) }

func (n *Node) createTemp(perm fs.FileMode) (*temp, afero.File, error) {
	t := &temp{name: names.Temp()}
	// The directory of a removed file may be gone too.
	for dir := filepath.Dir(n.path); n.unlinked && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if info, err := n.base.Stat(dir); err == nil && info.IsDir() {
			break
		}
		n.path = dir
	}
	file, err := basefs.Create(n.base, n.pathOf(t), perm)
	if err != nil && basefs.IsEmptyFile(n.base, n.pathOf(t)) {
		if file, err = n.base.Create(n.pathOf(t)); err != nil {
			n.remove(t)
		}
	}
	if err != nil {
		return nil, nil, err
	}
	return t, file, nil
}

// remove may be called again. A file that it leaves behind is hidden.
func (n *Node) remove(t *temp) {
	if t != nil && !t.removed {
		t.removed = n.base.Remove(n.pathOf(t)) == nil
	}
}
