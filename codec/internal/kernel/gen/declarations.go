package main

import (
	exact "go/constant"
	"go/types"
	"log"
	"os"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"golang.org/x/tools/go/packages"
)

var kernel *types.Package

// loadDeclarations moves to package kernel's folder, completes its declarations, and reads its types.
func loadDeclarations() {
	if err := os.Chdir(".."); err != nil {
		log.Fatal(err)
	}
	declareSSE()
	Package(".")
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, ".")
	if err != nil {
		log.Fatal(err)
	}
	kernel = loaded[0].Types
}

// implement starts the body of a function that package kernel declares.
func implement(name string) {
	Implement(name)
	Attributes(attr.NOSPLIT)
}

// field addresses a member of the fields structure that f points at.
func field(f reg.Register, name string) Mem { return member("fields", f, name) }

// constant returns the value of one of package kernel.
func constant(name string) int {
	value, _ := exact.Int64Val(kernel.Scope().Lookup(name).(*types.Const).Val())
	return int(value)
}

// member addresses a member of the structure that f points at.
func member(structure string, f reg.Register, name string) Mem {
	parent := kernel.Scope().Lookup(structure).Type()
	found, path, _ := types.LookupFieldOrMethod(parent, false, kernel, name)
	if found == nil {
		log.Fatalf("%s has no member %s", structure, name)
	}
	var offset int64
	for _, i := range path {
		var members []*types.Var
		for m := range parent.Underlying().(*types.Struct).Fields() {
			members = append(members, m)
		}
		offset += gotypes.Sizes.Offsetsof(members)[i]
		parent = members[i].Type()
	}
	return at(f, int(offset))
}
