//go:build !noasm

package linalg

import (
	"gridbse/internal/arith/simd"
	"gridbse/matrix"
)

func (e engine) multiplyPanel(t *panel) {
	switch e.level {
	case simd.AVX512:
		multiplyPanelAVX512(t)
	case simd.AVX2:
		multiplyPanelAVX2(t)
	default:
		multiplyPanelGo(t, 0)
	}
}

func (e engine) copyStrips(dst []float64, strip, width int, b matrix.Dense) {
	switch e.level {
	case simd.AVX512:
		copyStripsAVX512(dst, strip, width, b.Data, b.Stride, b.Rows, b.Cols)
	case simd.AVX2:
		copyStripsAVX2(dst, strip, width, b.Data, b.Stride, b.Rows, b.Cols)
	default:
		copyStripsGo(dst, strip, width, b)
	}
}

func (e engine) transposeRows(dst []float64, dstStride int, src []float64, srcStride, n int) {
	switch e.level {
	case simd.AVX512:
		transposeRowsAVX512(dst, dstStride, src, srcStride, n)
	case simd.AVX2:
		transposeRowsAVX2(dst, dstStride, src, srcStride, n)
	default:
		transposeGo(dst, dstStride, src, srcStride, e.lanes(), n)
	}
}

func (e engine) dot(x, y []float64) float64 {
	switch e.level {
	case simd.AVX512:
		return dotAVX512(x, y)
	case simd.AVX2:
		return dotAVX2(x, y)
	default:
		return dotGo(x, y)
	}
}

func (e engine) axpy(alpha float64, x, y []float64) {
	switch e.level {
	case simd.AVX512:
		axpyAVX512(alpha, x, y)
	case simd.AVX2:
		axpyAVX2(alpha, x, y)
	default:
		axpyGo(alpha, x, y)
	}
}

func (e engine) scale(alpha float64, x []float64) {
	switch e.level {
	case simd.AVX512:
		scaleAVX512(alpha, x)
	case simd.AVX2:
		scaleAVX2(alpha, x)
	default:
		scaleGo(alpha, x)
	}
}

func (e engine) symmetricRows(a []float64, stride, n int, x, y []float64) {
	switch e.level {
	case simd.AVX512:
		symmetricRowsAVX512(a, stride, n, x, y)
	case simd.AVX2:
		symmetricRowsAVX2(a, stride, n, x, y)
	default:
		symmetricRowsGo(a, stride, n, x, y)
	}
}

func (e engine) poles(q, z, d []float64, origin, shift float64) (sum, squares float64) {
	switch e.level {
	case simd.AVX512:
		return polesAVX512(q, z, d, origin, shift)
	case simd.AVX2:
		return polesAVX2(q, z, d, origin, shift)
	default:
		return polesGo(q, z, d, origin, shift)
	}
}

func (e engine) ratios(w, d []float64, origin, shift, pole float64) {
	switch e.level {
	case simd.AVX512:
		ratiosAVX512(w, d, origin, shift, pole)
	case simd.AVX2:
		ratiosAVX2(w, d, origin, shift, pole)
	default:
		ratiosGo(w, d, origin, shift, pole)
	}
}
