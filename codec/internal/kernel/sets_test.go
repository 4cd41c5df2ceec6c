package kernel

import (
	"bytes"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

// Every set gives the same bytes, so no other test would notice a slow one.
func TestTheBestSetForTheProcessorIsInUse(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	x, want := &cpu.X86, "portable"
	hasSSE4 := x.HasSSSE3 && x.HasSSE41 && x.HasSSE42 && x.HasPOPCNT
	hasAVX2 := hasSSE4 && x.HasAVX2 && x.HasBMI1 && x.HasBMI2
	switch {
	case slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "-tags" && strings.Contains(s.Value, "purego") }):
	case runtime.GOARCH == "arm64":
		want = "neon"
	case runtime.GOARCH != "amd64":
	case hasAVX2 && x.HasAVX512F && x.HasAVX512VBMI2 && x.HasAVX512VPOPCNTDQ:
		want = "avx512"
	case hasAVX2:
		want = "avx2"
	case hasSSE4:
		want = "sse4"
	}
	if Best().Name != want {
		t.Errorf("the set in use is %s, want %s", Best().Name, want)
	}
	flags, err := os.ReadFile("/proc/cpuinfo")
	if has := bytes.Contains(flags, []byte(" vpclmulqdq")); err == nil && strings.HasPrefix(want, "avx") && Best().folds != has {
		t.Errorf("the processor has VPCLMULQDQ: %v, but folds is %v", has, Best().folds)
	}
}

func TestVectorSetsHaveTheirOwnLoops(t *testing.T) {
	leftInGo := map[string][]string{"neon": {"countOnes", "findMatches", "findMatchesAhead", "notePlaces", "offerMatches"}, "sse4": {"notePlaces", "offerMatches"}}
	inGo := reflect.ValueOf(portable)
	for _, k := range Available()[:len(Available())-1] {
		for field, loop := range reflect.ValueOf(*k).Fields() {
			if field.Name == "fold" && !k.folds {
				continue
			}
			isTwin := loop.Kind() == reflect.Func && loop.Pointer() == inGo.FieldByName(field.Name).Pointer()
			if isTwin != slices.Contains(leftInGo[k.Name], field.Name) {
				t.Errorf("%s: %s is in plain Go: %v", k.Name, field.Name, isTwin)
			}
		}
	}
}
