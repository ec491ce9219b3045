package hf

import (
	"math"

	"gridbse/internal/linalg"
	"gridbse/matrix"
)

// sandwich returns left·a·rightᵀ.
func sandwich(left, a, right matrix.Dense) matrix.Dense {
	return linalg.Mul(linalg.N, linalg.T, linalg.Mul(linalg.N, linalg.N, left, a), right)
}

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

// stack returns the rows of top followed by those of bottom.
func stack(top, bottom matrix.Dense) matrix.Dense {
	both := matrix.New(top.Rows+bottom.Rows, top.Cols)
	both.RowRange(0, top.Rows).CopyFrom(top)
	both.RowRange(top.Rows, both.Rows).CopyFrom(bottom)
	return both
}

func norm(x []float64) float64 { return math.Sqrt(linalg.Dot(x, x)) }
