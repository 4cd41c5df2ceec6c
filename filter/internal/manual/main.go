// Command manual writes the man page and the shell completions, from the flag
// definitions, into a folder laid out like /usr/share.
//
//	go run ./filter/internal/manual FOLDER VERSION DATE
package main

import (
	"bytes"
	"embed"
	"log"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/hzip/hzip/filter/internal/options"
)

//go:embed templates
var sources embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"roff": strings.NewReplacer(`\`, `\e`, "-", `\-`).Replace,
}).ParseFS(sources, "templates/*"))

// paths says where each template's result belongs.
var paths = map[string]string{
	"man.tmpl":  "man/man1/hzipfilter.1",
	"bash.tmpl": "bash-completion/completions/hzipfilter",
	"zsh.tmpl":  "zsh/site-functions/_hzipfilter",
	"fish.tmpl": "fish/vendor_completions.d/hzipfilter.fish",
}

type facts struct {
	Version, Date string
	Flags         []options.Flag
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: manual FOLDER VERSION DATE")
	}
	for name, path := range paths {
		if err := write(filepath.Join(os.Args[1], path), name, facts{os.Args[2], os.Args[3], options.Describe()}); err != nil {
			log.Fatal(err)
		}
	}
}

func write(path, name string, f facts) error {
	var text bytes.Buffer
	if err := templates.ExecuteTemplate(&text, name, f); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o644)
}
