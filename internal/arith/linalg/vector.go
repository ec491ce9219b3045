package linalg

import "gridbse/internal/arith/simd"

// Dot returns xᵀy. Elements of float32 are summed in float64 after every few.
func Dot[E Float](x, y []E) float64 {
	mustFit(len(x) == len(y))
	e := kernels[E]{best}
	if Size[E]() == 8 {
		return float64(e.dot(x, y))
	}
	const piece = 1024 // the kernels spread it over 32 sums or more
	var sum float64
	for i := 0; i < len(x); i += piece {
		sum += float64(e.dot(x[i:min(i+piece, len(x))], y[i:]))
	}
	return sum
}

// Axpy adds alpha·x to y.
func Axpy[E Float](alpha float64, x, y []E) {
	mustFit(len(x) == len(y))
	kernels[E]{best}.axpy(E(alpha), x, y)
}

// Scale multiplies x by alpha.
func Scale[E Float](alpha float64, x []E) { kernels[E]{best}.scale(E(alpha), x) }

// Accumulate adds x to sum.
func Accumulate[E Float](sum []float64, x []E) { AxpyDouble(1, x, sum) }

// AxpyDouble is Axpy with float64 arithmetic, for an x of either precision.
func AxpyDouble[E Float](alpha float64, x []E, y []float64) {
	mustFit(len(x) == len(y))
	if Size[E]() == 4 {
		axpyDouble(best, alpha, same[float32](x), y)
	} else {
		Axpy(alpha, same[float64](x), y)
	}
}

func axpyDouble(level simd.Level, alpha float64, x []float32, y []float64) {
	for i := axpyWidened(level, alpha, x, y); i < len(x); i++ {
		y[i] += alpha * float64(x[i])
	}
}

// DotDouble is Dot with float64 arithmetic, for an x of either precision.
func DotDouble[E Float](x []E, y []float64) float64 {
	mustFit(len(x) == len(y))
	if Size[E]() == 4 {
		return dotDouble(best, same[float32](x), y)
	}
	return Dot(same[float64](x), y)
}

func dotDouble(level simd.Level, x []float32, y []float64) float64 {
	sum, done := dotWidened(level, x, y)
	for i := done; i < len(x); i++ {
		sum += float64(x[i]) * y[i]
	}
	return sum
}
