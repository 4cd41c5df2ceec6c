package testfs

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"testing"
)

// Data returns n bytes that compress to about half.
func Data(n int, seed uint64) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)}).Read(data) // it cannot fail
	for i := range data {
		data[i] = 'a' + data[i]&(data[i]>>3|3)&31
	}
	return data
}

// Main fixes the seed of the property tests. -rapid.seed=0 draws a new one.
func Main(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}
