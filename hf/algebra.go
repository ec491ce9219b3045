package hf

import (
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// expectation returns the trace of rows·a·rowsᵀ.
func expectation(rows, a matrix.Dense) float64 {
	image := linalg.Mul(linalg.N, linalg.N, rows, a)
	var sum float64
	for i := range rows.Rows {
		sum += linalg.Dot(rows.Row(i), image.Row(i))
	}
	return sum
}

// plus returns a + scale·b, for compact matrices.
func plus(a matrix.Dense, scale float64, b matrix.Dense) matrix.Dense {
	sum := a.Clone()
	linalg.Axpy(scale, b.Data, sum.Data)
	return sum
}

// addTranspose overwrites a with a + sign·aᵀ.
func addTranspose(a matrix.Dense, sign float64) {
	for i := range a.Rows {
		for j, x := range a.Row(i)[:i+1] {
			sum := x + sign*a.At(j, i)
			a.Set(i, j, sum)
			a.Set(j, i, sign*sum)
		}
	}
}

func norm(x []float64) float64 { return math.Sqrt(linalg.Dot(x, x)) }

// zeros returns a matrix of zeros, in the given storage if that is large enough.
func zeros(rows, cols int, storage []float64) matrix.Dense {
	if cap(storage) < rows*cols {
		return matrix.New(rows, cols)
	}
	m := matrix.Wrap(rows, cols, storage)
	clear(m.Data)
	return m
}
