//go:build purego || !(amd64 || arm64)

package kernel

func vectorSets() []*Set { return nil }

type vectorFields struct{}

func newVectorFields(int) vectorFields { return vectorFields{} }
