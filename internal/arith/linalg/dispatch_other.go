//go:build noasm || !amd64

package linalg

import "gridbse/matrix"

func (engine) copyStrips(dst []float64, strip, width int, b matrix.Dense) {
	copyStripsGo(dst, strip, width, b)
}

func (e engine) transposeRows(dst []float64, dstStride int, src []float64, srcStride, n int) {
	transposeGo(dst, dstStride, src, srcStride, e.lanes(), n)
}

func (engine) dot(x, y []float64) float64 {
	return dotGo(x, y)
}

func (engine) axpy(alpha float64, x, y []float64) {
	axpyGo(alpha, x, y)
}

func (engine) scale(alpha float64, x []float64) {
	scaleGo(alpha, x)
}

func (engine) symmetricRows(a []float64, stride, n int, x, y []float64) {
	symmetricRowsGo(a, stride, n, x, y)
}

func (engine) poles(q, z, d []float64, origin, shift float64) (sum, squares float64) {
	return polesGo(q, z, d, origin, shift)
}

func (engine) ratios(w, d []float64, origin, shift, pole float64) {
	ratiosGo(w, d, origin, shift, pole)
}
