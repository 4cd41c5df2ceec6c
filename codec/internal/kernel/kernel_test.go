package kernel

import (
	"reflect"
	"testing"
)

// takesSizes reports a method whose arguments must fit each other: a slice, and another or a count.
func takesSizes(method reflect.Method) bool {
	var slices, counts int
	for argument := range method.Type.Ins() {
		switch argument.Kind() {
		case reflect.Slice:
			slices++
		case reflect.Int:
			counts++
		}
	}
	return slices > 0 && slices+counts > 1
}

func TestShortBuffersNeverReachALoop(t *testing.T) {
	full, short := make([]byte, 2*Chunk), make([]byte, 2*Chunk-1)
	k := &Set{} // a call that got through would panic with a nil dereference
	floats := new(Scaler)
	floats.Set(Element{Size: 4}, FloatScale{Step: 1, Divisor: 1})
	integers, planes := make([]int64, Chunk/2), [][]byte{full, full, full, full}
	calls := map[string]func(){
		"CountOnes":          func() { k.CountOnes(full, len(full)) },
		"SplitRotated":       func() { k.SplitRotated(planes, 0, full, Chunk, Element{Size: 4}, full) },
		"JoinRotated":        func() { k.JoinRotated(full, planes, 0, Chunk, Element{Size: 4}) },
		"Scaler.Set":         func() { new(Scaler).Set(Element{Size: 2}, FloatScale{}) },
		"Quantize":           func() { k.Quantize(integers, full, short, floats, 0, 1) },
		"Narrow":             func() { k.Narrow(full, integers, 0, 4, floats) },
		"Dequantize":         func() { k.Dequantize(short, full, full[:Chunk/2], 0, 1, floats) },
		"Multiply":           func() { k.Multiply(short, full, full[:Chunk/2], Element{Size: 4}, 0, 1, 1, floats) },
		"Mark":               func() { k.Mark(full[:BitmapRoom(len(full))-1], full, Masking{Size: 1}, new(Marker)) },
		"Differ":             func() { k.Differ(full, full, short) },
		"Compact":            func() { k.Compact(make([]byte, len(full)+Slack-1), full, full, 1) },
		"Spread":             func() { k.Spread(full, make([]byte, len(full)+Slack-1), full, Masking{Size: 1}) },
		"Translate":          func() { k.Translate(short, full, new([256]byte), 0) },
		"Partition":          func() { k.Partition(full, full, short, Chunk+1, 0) },
		"Sift":               func() { k.Sift(full[:15], full, full, Chunk+1, 0) },
		"Merge":              func() { k.Merge(full, full, short, full, Chunk+1, new(Prefetch)) },
		"MergeSymbol":        func() { k.MergeSymbol(short, full, full, Chunk+1, 0, new(Prefetch)) },
		"Pack":               func() { k.Pack(full[:Chunk+7], full, Chunk+1, 1, 0) },
		"Unpack":             func() { k.Unpack(full, full[:Chunk+7], Chunk+1, 1, new([64]byte), new(Prefetch)) },
		"FindPair":           func() { k.FindPair(full, short, 0, 0) },
		"CountEqual":         func() { k.CountEqual(make([]uint16, 2), full, full) },
		"Split":              func() { k.Split([][]byte{full, full}, Chunk+1, full, Chunk) },
		"Join":               func() { k.Join(full, [][]byte{full, full[:Chunk-1]}, 0, Chunk) },
		"Rotate":             func() { k.Rotate(short, full, Element{Size: 2}, 1) },
		"Predict":            func() { k.Predict(full, full, len(full), Prediction{Element{Size: 2}, 2, 1, 0}) },
		"Restore":            func() { k.Restore(full, full, len(full), Prediction{Element{Size: 2}, 2, 1, 0}) },
		"Combine":            func() { k.Combine(full, full, short, Element{Size: 2}, true) },
		"Append":             func() { new(Window).Append(make([]byte, PartSize+1)) },
		"FindMatches":        func() { k.FindMatches(&Window{End: PartSize + 1, tableBits: smallTableBits}, 4) },
		"FindMatchesByPrice": func() { k.FindMatchesByPrice(new(Pricer), &Window{End: 100}) },
		"FindMatchesAhead":   func() { k.FindMatchesAhead(&Window{End: PartSize + 1, tableBits: smallTableBits, shortBits: 8}, 8, 4) },
		"Expand": func() {
			k.Expand(full, &Expansion{Tokens: full[:1], Lengths: full, Offsets: full, Tops: full, Literals: full, Recent: [2]int{1, 1}})
		},
	}
	for method := range reflect.TypeOf(k).Methods() {
		if takesSizes(method) && calls[method.Name] == nil {
			t.Errorf("%s is not tried with a short buffer", method.Name)
		}
	}
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, refused := recover().(string); !refused {
					t.Error("the sizes were not refused")
				}
			}()
			call()
		})
	}
}
