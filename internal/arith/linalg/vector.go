package linalg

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
func Accumulate[E Float](sum []float64, x []E) {
	mustFit(len(x) == len(sum))
	if Size[E]() == 4 {
		accumulate(best, 1, sum, same[float32](x))
	} else {
		Axpy(1, same[float64](x), sum)
	}
}
