package grid

import (
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// compress factors values ≈ UᵀC, with orthonormal rows in C, by Gram-Schmidt with
// pivoting, until no row of the remainder is longer than tolerance. It destroys
// values and returns [U C], which has at least one row.
func (w *fitter) compress(values matrix.Dense, tolerance float64) matrix.Dense {
	points, width := values.Rows, values.Rows+values.Cols
	w.factor = sized(w.factor, min(points, values.Cols)*width)
	w.norms = sized(w.norms, points)
	for x := range points {
		w.norms[x] = linalg.Dot(values.Row(x), values.Row(x))
	}
	rank := 0
	for ; rank < min(points, values.Cols); rank++ {
		pivot := 0
		for x, norm := range w.norms {
			if norm > w.norms[pivot] {
				pivot = x
			}
		}
		if rank > 0 && w.norms[pivot] <= tolerance*tolerance {
			break
		}
		row := w.factor[rank*width:][:width]
		clear(row)
		if w.norms[pivot] == 0 {
			continue
		}
		u, c := row[:points], row[points:]
		linalg.Axpy(1/math.Sqrt(w.norms[pivot]), values.Row(pivot), c)
		for x, norm := range w.norms {
			if norm > tolerance*tolerance/100 {
				rest := values.Row(x)
				u[x] = linalg.Dot(rest, c)
				linalg.Axpy(-u[x], c, rest)
				// The cheap update of the norm serves until it has lost its digits.
				if w.norms[x] -= u[x] * u[x]; rank%3 == 2 || w.norms[x] < 1e-4*norm {
					w.norms[x] = linalg.Dot(rest, rest)
				}
			}
		}
	}
	return matrix.Wrap(rank, width, w.factor)
}

// orderByMoments rotates the rows of [U C] so that each next uᵢ is orthogonal to
// one more Chebyshev polynomial on the window: a Householder QR of U's moments.
func (w *fitter) orderByMoments(factor matrix.Dense, points int, tolerance float64) {
	w.work = sized(w.work, 2*points+factor.Rows+factor.Cols)
	current, previous := w.work[:points], w.work[points:2*points]
	moments, sum := w.work[2*points:][:factor.Rows], w.work[2*points+factor.Rows:]
	place := func(x int) float64 { return float64(2*x+1)/float64(points) - 1 }
	for x := range points {
		current[x], previous[x] = 1, place(x)
	}
	for degree, done := 0, 0; degree < points/2 && done < factor.Rows-1; degree++ {
		v := moments[done:]
		for i := range v {
			v[i] = linalg.Dot(factor.Row(done + i)[:points], current)
		}
		// Symmetry makes some moments vanish; those use up no function.
		if norm := math.Sqrt(linalg.Dot(v, v)); norm > 10*tolerance {
			v[0] += math.Copysign(norm, v[0])
			clear(sum)
			for i, x := range v {
				linalg.Axpy(x, factor.Row(done+i), sum)
			}
			scale := -1 / (norm * math.Abs(v[0]))
			for i, x := range v {
				linalg.Axpy(scale*x, sum, factor.Row(done+i))
			}
			done++
		}
		for x, t := range current {
			previous[x] = 2*place(x)*t - previous[x]
		}
		current, previous = previous, current
	}
}
