package linalg

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	mustFit(len(x) == len(y))
	return serial().dot(x, y)
}

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) {
	mustFit(len(x) == len(y))
	serial().axpy(alpha, x, y)
}
