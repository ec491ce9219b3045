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

func addWidened(level simd.Level, dst []float64, src []float32) int {
	switch level {
	case simd.AVX512:
		addWidenedAVX512(dst, src)
		return len(src) &^ 7
	case simd.AVX2:
		addWidenedAVX2(dst, src)
		return len(src) &^ 3
	default:
		return 0
	}
}
