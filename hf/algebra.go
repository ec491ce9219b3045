package hf

import (
	"math"

	"gridbse/internal/linalg"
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

// plusTranspose returns a + sign·aᵀ.
func plusTranspose(a matrix.Dense, sign float64) matrix.Dense {
	transposed := matrix.New(a.Cols, a.Rows)
	linalg.Transpose(transposed, a)
	return plus(a, sign, transposed)
}

func norm(x []float64) float64 { return math.Sqrt(linalg.Dot(x, x)) }
