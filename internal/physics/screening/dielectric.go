package screening

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Dielectric is I + s·Π = KKᵀ in the space of the Cholesky vectors, so that W = Lᵀ(I + s·Π)⁻¹L.
// By Woodbury's identity that is W = Z⁻¹V, equation (3.1) of the paper, with no need to
// solve equation (3.4) over the pairs. The zero value is I, which screens nothing.
type Dielectric struct{ root matrix.Dense }

// NewDielectric overwrites pi.
func NewDielectric(pi matrix.Dense, s float64) (Dielectric, error) {
	if s == 0 {
		return Dielectric{}, nil
	}
	for i := range pi.Rows {
		floats.Scale(s, pi.Row(i))
		pi.Row(i)[i]++
	}
	if !linalg.Cholesky(pi) {
		return Dielectric{}, fault.Numerical("the BSE stage produced a screening that is not finite; check the geometry and the basis for extreme values")
	}
	return Dielectric{pi}, nil
}

// Halve overwrites each row l with K⁻¹l. The products of such rows are elements of W.
func (d Dielectric) Halve(rows matrix.Dense) {
	if d.root.Rows > 0 {
		linalg.SolveRight(linalg.T, d.root, rows)
	}
}

// Complete takes rows from Halve on to (KKᵀ)⁻¹l.
func (d Dielectric) Complete(rows matrix.Dense) {
	if d.root.Rows > 0 {
		linalg.SolveRight(linalg.N, d.root, rows)
	}
}

// ShortScreen returns few rows Q such that W ≈ (QL)ᵀQL between the pairs that pi was made
// from. They leave out directions in which no element of pi exceeds the tolerance.
// The largest products have the precision E, which is that of the vectors that pi was made from.
func ShortScreen[E linalg.Float](ctx context.Context, pi matrix.Dense, s, tolerance float64) (matrix.Dense, error) {
	q, err := Basis(ctx, pi, tolerance)
	if err != nil || s == 0 {
		return q, err
	}
	rows, half, short := linalg.As[E](q), linalg.Fresh[E](q.Rows, q.Cols), matrix.New(q.Rows, q.Rows)
	linalg.Gemm(linalg.N, linalg.N, 1, rows, pi, 0, half)
	linalg.GemmLower(linalg.N, linalg.T, 1, half, rows, 0, short)
	d, err := NewDielectric(short, s)
	if err != nil {
		return matrix.Dense{}, err
	}
	linalg.SolveLeft(linalg.N, d.root, q)
	return q, nil
}
