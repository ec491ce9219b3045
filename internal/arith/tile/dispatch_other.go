//go:build noasm || !amd64

package tile

func (Kernels) multiply(dst []float64, stride, step int, products []Product, row, rows, col, cols int) {
	multiplyGo(dst, stride, step, products, row, rows, col, cols)
}

func (Kernels) addTriples(dst []float64, stride int, targets []Target, t *Triples) {
	addTriplesGo(dst, stride, targets, t)
}

func (Kernels) mixTriples(dst []float64, stride, step int, targets []Target, t *Triples, weights []float64, weightStride, sums int) {
	mixTriplesGo(dst, stride, step, targets, t, weights, weightStride, sums)
}

func (Kernels) spread(dst []float64, stride int, targets []Target, src []float64) {
	spreadGo(dst, stride, targets, src)
}

func (Kernels) scaleRowPairs(dst, src []float64, srcStride, cols int, factors []float64) {
	scaleRowPairsGo(dst, src, srcStride, cols, factors)
}
