package response

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/davidson"
	"gridbse/matrix"
)

// Subspace is an orthonormal basis with its products with A+B and A−B. Both x+y
// and x−y are sought in it, so the projected problem has the structure of the
// whole: its roots are real, and each lies above the true root of its number.
type Subspace struct {
	op Operator
	// Its matrix 0 is A+B and, unless B = 0, its matrix 1 is A−B.
	space *davidson.Space
}

// NewSubspace returns an empty subspace with room for capacity vectors. It grows as needed.
func NewSubspace(op Operator, capacity int) *Subspace {
	return &Subspace{op, davidson.NewSpace(op.Dim(), sides(op.TDA()), capacity)}
}

// subspaceBytes is the memory of NewSubspace: the basis, and its image on each side.
func subspaceBytes(n, capacity int, tda bool) float64 {
	return number * float64(1+sides(tda)) * float64(capacity) * float64(n)
}

// Size returns the number of basis vectors.
func (s *Subspace) Size() int { return s.space.Size() }

// Add extends the basis by what is new in the rows of vectors, which it
// overwrites, and returns by how many vectors it grew.
func (s *Subspace) Add(ctx context.Context, vectors matrix.Dense) (int, error) {
	return s.space.Add(vectors, func(fresh matrix.Dense, images []matrix.Dense) error {
		var image [2]matrix.Dense
		copy(image[:], images)
		return s.op.Apply(ctx, fresh, image[0], image[1])
	})
}

// Ritz solves the projected problem as Diagonalise does. The vectors are coefficients in the basis.
func (s *Subspace) Ritz(ctx context.Context, count int, degeneracy float64) (Roots, error) {
	var small [2]matrix.Dense
	for side := range sides(s.op.TDA()) {
		small[side] = s.space.Projected(side).Clone()
	}
	return Diagonalise(ctx, small[0], small[1], count, degeneracy)
}

// Expand returns the roots that the coefficients from Ritz stand for, and as
// rows their residuals Ax + By − ωx and, unless B = 0, Bx + Ay + ωy.
func (s *Subspace) Expand(ritz Roots) (roots Roots, x, y matrix.Dense) {
	roots = Roots{Energies: ritz.Energies, Residuals: make([]float64, len(ritz.Energies))}
	// One array holds them all, so that the threads share its page faults.
	free := matrix.Dense(linalg.Fresh[float64](2*sides(s.op.TDA())*ritz.Plus.Rows, s.op.Dim()))
	combine := func(coefficients, rows matrix.Dense) (out matrix.Dense) {
		out, free = free.RowRange(0, coefficients.Rows), free.RowRange(coefficients.Rows, free.Rows)
		linalg.Gemm(linalg.N, linalg.N, 1, coefficients, rows, 0, out)
		return out
	}
	roots.Plus, x = combine(ritz.Plus, s.space.Basis()), combine(ritz.Plus, s.space.Image(0))
	roots.Minus = roots.Plus
	if !s.op.TDA() {
		roots.Minus, y = combine(ritz.Minus, s.space.Basis()), combine(ritz.Minus, s.space.Image(1))
	}
	roots.subtract(x, y)
	return roots, x, y
}

// Collapse shrinks the basis to the span of x+y and x−y of some roots from Ritz, without products.
func (s *Subspace) Collapse(ritz Roots) error {
	if s.op.TDA() {
		return s.space.Collapse(ritz.Plus.Clone())
	}
	keep, count := linalg.Stack(ritz.Plus, ritz.Minus), len(ritz.Energies)
	for k := range count {
		halve(keep.Row(k), keep.Row(count+k))
	}
	return s.space.Collapse(keep)
}
