// Package assembled is the response operator that holds its two matrices whole.
package assembled

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Operator is a response.Operator over both triangles of A+B and A−B. Diff has no rows if B = 0.
type Operator struct{ Sum, Diff matrix.Dense }

// Dim returns the order of the matrices.
func (o Operator) Dim() int { return o.Sum.Rows }

// TDA reports whether B = 0.
func (o Operator) TDA() bool { return o.Diff.Rows == 0 }

func (o Operator) diff() matrix.Dense {
	if o.TDA() {
		return o.Sum
	}
	return o.Diff
}

// Diagonal returns the diagonal of A.
func (o Operator) Diagonal() []float64 {
	diagonal := make([]float64, o.Dim())
	for i := range diagonal {
		diagonal[i] = (o.Sum.At(i, i) + o.diff().At(i, i)) / 2
	}
	return diagonal
}

// Apply multiplies the rows of vectors by A+B and A−B.
func (o Operator) Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error {
	if sum.Rows > 0 {
		linalg.Gemm(linalg.N, linalg.N, 1, vectors, o.Sum, 0, sum)
	}
	if diff.Rows > 0 {
		linalg.Gemm(linalg.N, linalg.N, 1, vectors, o.diff(), 0, diff)
	}
	return ctx.Err()
}
