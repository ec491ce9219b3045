package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// coulombTerm is V = factorᵀ·factor. Its rank is low, so it is never assembled for products.
type coulombTerm struct {
	factor matrix.Dense // the Cholesky vectors × pairs
}

func (t coulombTerm) apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	if alpha != 0 {
		linalg.Gemm(linalg.N, linalg.N, alpha, linalg.Mul(linalg.N, linalg.T, x, t.factor), t.factor, 1, y)
	}
	return ctx.Err()
}

func (t coulombTerm) diagonal() []float64 {
	diagonal := make([]float64, t.factor.Cols)
	linalg.AddSquares(1, t.factor, diagonal)
	return diagonal
}

// addTo adds alpha times the rows and columns of the given pairs to the symmetric out.
func (t coulombTerm) addTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	const chunk = 256
	if alpha == 0 {
		return nil
	}
	for lo := 0; lo < t.factor.Rows && ctx.Err() == nil; lo += chunk {
		part := linalg.Columns(t.factor.RowRange(lo, min(lo+chunk, t.factor.Rows)), pairs)
		linalg.Syrk(linalg.T, alpha, part, 1, out)
	}
	linalg.Mirror(out)
	return ctx.Err()
}
