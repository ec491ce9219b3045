//go:build !noasm

package linalg

import (
	"unsafe"

	"gridbse/internal/arith/simd"
)

func (e kernels[E]) multiplyPanel(t *panel[E]) {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		multiplyPanelAVX512F32((*panel[float32])(unsafe.Pointer(t)))
	case e.level == simd.AVX512:
		multiplyPanelAVX512((*panel[float64])(unsafe.Pointer(t)))
	case e.level == simd.AVX2 && single:
		multiplyPanelAVX2F32((*panel[float32])(unsafe.Pointer(t)))
	case e.level == simd.AVX2:
		multiplyPanelAVX2((*panel[float64])(unsafe.Pointer(t)))
	default:
		multiplyPanelGo(t, 0)
	}
}

// readsLists reports whether there is a multiplyListed.
func (e kernels[E]) readsLists() bool { return e.level >= simd.AVX2 }

func (e kernels[E]) multiplyListed(t *panel[E], terms []Term) {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		multiplyListedAVX512F32((*panel[float32])(unsafe.Pointer(t)), &terms[0].A)
	case e.level == simd.AVX512:
		multiplyListedAVX512((*panel[float64])(unsafe.Pointer(t)), &terms[0].A)
	case single:
		multiplyListedAVX2F32((*panel[float32])(unsafe.Pointer(t)), &terms[0].A)
	default:
		multiplyListedAVX2((*panel[float64])(unsafe.Pointer(t)), &terms[0].A)
	}
}

func (e kernels[E]) copyStrips(dst []E, strip, width int, b Mat[E]) {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		copyStripsAVX512F32(same[float32](dst), strip, width, same[float32](b.Data), b.Stride, b.Rows, b.Cols)
	case e.level == simd.AVX512:
		copyStripsAVX512(same[float64](dst), strip, width, same[float64](b.Data), b.Stride, b.Rows, b.Cols)
	case e.level == simd.AVX2 && single:
		copyStripsAVX2F32(same[float32](dst), strip, width, same[float32](b.Data), b.Stride, b.Rows, b.Cols)
	case e.level == simd.AVX2:
		copyStripsAVX2(same[float64](dst), strip, width, same[float64](b.Data), b.Stride, b.Rows, b.Cols)
	default:
		copyStripsGo(dst, strip, width, b)
	}
}

func (e kernels[E]) dot(x, y []E) E {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		return E(dotAVX512F32(same[float32](x), same[float32](y)))
	case e.level == simd.AVX512:
		return E(dotAVX512(same[float64](x), same[float64](y)))
	case e.level == simd.AVX2 && single:
		return E(dotAVX2F32(same[float32](x), same[float32](y)))
	case e.level == simd.AVX2:
		return E(dotAVX2(same[float64](x), same[float64](y)))
	default:
		return dotGo(x, y)
	}
}

func (e kernels[E]) axpy(alpha E, x, y []E) {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		axpyAVX512F32(float32(alpha), same[float32](x), same[float32](y))
	case e.level == simd.AVX512:
		axpyAVX512(float64(alpha), same[float64](x), same[float64](y))
	case e.level == simd.AVX2 && single:
		axpyAVX2F32(float32(alpha), same[float32](x), same[float32](y))
	case e.level == simd.AVX2:
		axpyAVX2(float64(alpha), same[float64](x), same[float64](y))
	default:
		axpyGo(alpha, x, y)
	}
}

func (e kernels[E]) scale(alpha E, x []E) {
	switch single := Size[E]() == 4; {
	case e.level == simd.AVX512 && single:
		scaleAVX512F32(float32(alpha), same[float32](x))
	case e.level == simd.AVX512:
		scaleAVX512(float64(alpha), same[float64](x))
	case e.level == simd.AVX2 && single:
		scaleAVX2F32(float32(alpha), same[float32](x))
	case e.level == simd.AVX2:
		scaleAVX2(float64(alpha), same[float64](x))
	default:
		scaleGo(alpha, x)
	}
}

func (e kernels[E]) transposeRows(dst []E, dstStride int, src []E, srcStride, n int) {
	switch {
	case e.level < simd.AVX2:
		transposeGo(dst, dstStride, src, srcStride, e.lanes(), n)
	case Size[E]() == 4 && e.level == simd.AVX512:
		transposeRowsAVX512F32(same[float32](dst), dstStride, same[float32](src), srcStride, n)
	case Size[E]() == 4:
		transposeRowsAVX2F32(same[float32](dst), dstStride, same[float32](src), srcStride, n)
	case e.level == simd.AVX512:
		transposeRowsAVX512(same[float64](dst), dstStride, same[float64](src), srcStride, n)
	default:
		transposeRowsAVX2(same[float64](dst), dstStride, same[float64](src), srcStride, n)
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
