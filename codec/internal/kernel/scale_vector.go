//go:build !purego && (amd64 || arm64)

package kernel

// scaleLoops are one instruction set's loops for scaled floats, of 4 and of 8 bytes.
type scaleLoops struct {
	quantize32, quantize64     func(integers []int64, corrections, src []byte, s *Scaler)
	dequantize32, dequantize64 func(dst, stored, corrections []byte, width int, s *Scaler)
	narrow                     func(dst []byte, integers []int64, width int, s *Scaler)
	multiply                   func(dst, stored, corrections []byte, width, size int, s *Scaler)
}

var vectorScales = scaleLoops{quantize32, quantize64, dequantize32, dequantize64, narrowVec, multiplyVec}

func (l *scaleLoops) addTo(k *Set) {
	k.narrow = l.narrow
	k.multiply = l.multiply
	k.quantize = func(integers []int64, corrections, src []byte, s *Scaler) {
		if s.element.Size == 4 {
			l.quantize32(integers, corrections, src, s)
		} else {
			l.quantize64(integers, corrections, src, s)
		}
	}
	k.dequantize = func(dst, stored, corrections []byte, width int, s *Scaler) {
		if s.element.Size == 4 {
			l.dequantize32(dst, stored, corrections, width, s)
		} else {
			l.dequantize64(dst, stored, corrections, width, s)
		}
	}
}

//go:noescape
func quantize32(integers []int64, corrections, src []byte, s *Scaler)

//go:noescape
func dequantize32(dst, stored, corrections []byte, width int, s *Scaler)

//go:noescape
func quantize64(integers []int64, corrections, src []byte, s *Scaler)

//go:noescape
func dequantize64(dst, stored, corrections []byte, width int, s *Scaler)

//go:noescape
func narrowVec(dst []byte, integers []int64, width int, s *Scaler)

//go:noescape
func multiplyVec(dst, stored, corrections []byte, width, size int, s *Scaler)
