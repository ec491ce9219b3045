//go:build !noasm

package linalg

import "gridbse/internal/arith/simd"

// The conversions return how many elements they have done, which is whole registers.

func narrow(level simd.Level, dst []float32, src []float64) int {
	switch level {
	case simd.AVX512:
		narrowAVX512(dst, src)
		return len(src) &^ 7
	case simd.AVX2:
		narrowAVX2(dst, src)
		return len(src) &^ 3
	default:
		return 0
	}
}

func widen(level simd.Level, dst []float64, src []float32) int {
	switch level {
	case simd.AVX512:
		widenAVX512(dst, src)
		return len(src) &^ 7
	case simd.AVX2:
		widenAVX2(dst, src)
		return len(src) &^ 3
	default:
		return 0
	}
}

func axpyWidened(level simd.Level, alpha float64, x []float32, y []float64) int {
	switch level {
	case simd.AVX512:
		axpyWidenedAVX512(alpha, x, y)
		return len(x) &^ 7
	case simd.AVX2:
		axpyWidenedAVX2(alpha, x, y)
		return len(x) &^ 3
	default:
		return 0
	}
}

func dotWidened(level simd.Level, x []float32, y []float64) (sum float64, done int) {
	switch level {
	case simd.AVX512:
		return dotWidenedAVX512(x, y), len(x) &^ 31
	case simd.AVX2:
		return dotWidenedAVX2(x, y), len(x) &^ 15
	default:
		return 0, 0
	}
}

func addRowSquares[E Float](level simd.Level, alpha float64, x []E, y []float64) int {
	switch single := Size[E]() == 4; {
	case level == simd.AVX512 && single:
		addSquaresAVX512F32(alpha, same[float32](x), y)
	case level == simd.AVX512:
		addSquaresAVX512(alpha, same[float64](x), y)
	case level == simd.AVX2 && single:
		addSquaresAVX2F32(alpha, same[float32](x), y)
	case level == simd.AVX2:
		addSquaresAVX2(alpha, same[float64](x), y)
	default:
		return 0
	}
	if level == simd.AVX512 {
		return len(x) &^ 7
	}
	return len(x) &^ 3
}
