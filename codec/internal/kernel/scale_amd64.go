//go:build !purego

package kernel

var sse4Scales = scaleLoops{quantize32SSE, quantize64SSE, dequantize32SSE, dequantize64SSE, narrowSSE, multiplySSE}

func quantize512(integers []int64, corrections, src []byte, s *Scaler) {
	if s.element.Size == 4 {
		quantize512x4(integers, corrections, src, s)
	} else {
		quantize512x8(integers, corrections, src, s)
	}
}

//go:noescape
func quantize512x4(integers []int64, corrections, src []byte, s *Scaler)

//go:noescape
func quantize512x8(integers []int64, corrections, src []byte, s *Scaler)
