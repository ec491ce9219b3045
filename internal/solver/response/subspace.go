package response

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Subspace is an orthonormal basis with its products with A+B and A−B. Both x+y
// and x−y are sought in it, so the projected problem has the structure of the
// whole: its roots are real, and each lies above the true root of its number.
type Subspace struct {
	op    Operator
	size  int
	basis matrix.Dense // capacity × Dim; the first size rows count
	// Index 0 is for A+B and 1 for A−B, which has no rows if B = 0.
	image     [2]matrix.Dense // like basis
	projected [2]matrix.Dense // capacity × capacity, lower triangle
}

// NewSubspace returns an empty subspace with room for capacity vectors. It grows as needed.
func NewSubspace(op Operator, capacity int) *Subspace {
	s := &Subspace{op: op}
	s.reserve(min(capacity, op.Dim()))
	return s
}

// Size returns the number of basis vectors.
func (s *Subspace) Size() int { return s.size }

func (s *Subspace) sides() int {
	if s.op.TDA() {
		return 1
	}
	return 2
}

func (s *Subspace) reserve(capacity int) {
	grown := func(old matrix.Dense, cols int) matrix.Dense {
		m := matrix.New(capacity, cols)
		m.View(0, 0, old.Rows, old.Cols).CopyFrom(old)
		return m
	}
	s.basis = grown(s.basis, s.op.Dim())
	for side := range s.sides() {
		s.image[side] = grown(s.image[side], s.op.Dim())
		s.projected[side] = grown(s.projected[side], capacity)
	}
}

// Add extends the basis by what is new in the rows of vectors, which it
// overwrites, and returns by how many vectors it grew.
func (s *Subspace) Add(ctx context.Context, vectors matrix.Dense) (int, error) {
	vectors, err := orthonormalise(vectors, s.basis.RowRange(0, s.size))
	if err != nil || vectors.Rows == 0 {
		return 0, err
	}
	lo, hi := s.size, s.size+vectors.Rows
	if hi > s.basis.Rows {
		s.reserve(max(hi, min(hi+hi/4, s.op.Dim())))
	}
	s.basis.RowRange(lo, hi).CopyFrom(vectors)
	var image [2]matrix.Dense
	for side := range s.sides() {
		image[side] = s.image[side].RowRange(lo, hi)
	}
	if err := s.op.Apply(ctx, vectors, image[0], image[1]); err != nil {
		return 0, err
	}
	if err := fault.Finite("BSE", image[0].Data, image[1].Data); err != nil {
		return 0, err
	}
	s.size = hi
	s.project(lo)
	return hi - lo, nil
}

// project fills the rows of the projected matrices from row lo on.
func (s *Subspace) project(lo int) {
	for side := range s.sides() {
		linalg.Gemm(linalg.N, linalg.T, 1, s.image[side].RowRange(lo, s.size), s.basis.RowRange(0, s.size),
			0, s.projected[side].View(lo, 0, s.size-lo, s.size))
	}
}

// Ritz solves the projected problem as Diagonalise does. The vectors are coefficients in the basis.
func (s *Subspace) Ritz(ctx context.Context, count int, degeneracy float64) (Roots, error) {
	var small [2]matrix.Dense
	for side := range s.sides() {
		small[side] = s.projected[side].View(0, 0, s.size, s.size).Clone()
	}
	return Diagonalise(ctx, small[0], small[1], count, degeneracy)
}

// Expand returns the roots that the coefficients from Ritz stand for, and as
// rows their residuals Ax + By − ωx and, unless B = 0, Bx + Ay + ωy.
func (s *Subspace) Expand(ritz Roots) (roots Roots, x, y matrix.Dense) {
	roots = Roots{Energies: ritz.Energies, Residuals: make([]float64, len(ritz.Energies))}
	roots.Plus, x = s.combine(ritz.Plus, s.basis), s.combine(ritz.Plus, s.image[0])
	roots.Minus = roots.Plus
	if !s.op.TDA() {
		roots.Minus, y = s.combine(ritz.Minus, s.basis), s.combine(ritz.Minus, s.image[1])
	}
	roots.subtract(x, y)
	return roots, x, y
}

func (s *Subspace) combine(coefficients, rows matrix.Dense) matrix.Dense {
	return linalg.Mul(linalg.N, linalg.N, coefficients, rows.RowRange(0, s.size))
}

// Collapse shrinks the basis to the span of x+y and x−y of some roots from Ritz, without products.
func (s *Subspace) Collapse(ritz Roots) error {
	count := len(ritz.Energies)
	keep := matrix.New(s.sides()*count, s.size)
	keep.RowRange(0, count).CopyFrom(ritz.Plus)
	if !s.op.TDA() {
		keep.RowRange(count, 2*count).CopyFrom(ritz.Minus)
		for k := range count {
			halve(keep.Row(k), keep.Row(count+k))
		}
	}
	keep, err := orthonormalise(keep, matrix.Dense{Cols: s.size})
	if err != nil {
		return err
	}
	scratch := matrix.New(keep.Rows, s.op.Dim())
	for _, rows := range []matrix.Dense{s.basis, s.image[0], s.image[1]}[:1+s.sides()] {
		linalg.Gemm(linalg.N, linalg.N, 1, keep, rows.RowRange(0, s.size), 0, scratch)
		rows.RowRange(0, keep.Rows).CopyFrom(scratch)
	}
	s.size = keep.Rows
	s.project(0)
	return nil
}

// orthonormalise returns orthonormal rows that span what the rows of vectors add
// to those of basis. It overwrites vectors. The second pass removes what rounding
// left of the first.
func orthonormalise(vectors, basis matrix.Dense) (matrix.Dense, error) {
	scratch := matrix.New(vectors.Rows, vectors.Cols)
	normalise(vectors, 0)
	for _, negligible := range []float64{1e-14, 0.01} {
		overlap := linalg.Mul(linalg.N, linalg.T, vectors, basis)
		linalg.Gemm(linalg.N, linalg.N, -1, overlap, basis, 1, vectors)
		normalise(vectors, negligible*negligible)
		values, rotation, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, vectors, vectors))
		if err != nil {
			return matrix.Dense{}, err
		}
		first := len(values)
		for first > 0 && values[first-1] > negligible*values[len(values)-1] {
			first--
			floats.Scale(1/math.Sqrt(values[first]), rotation.Row(first))
		}
		scratch = scratch.RowRange(0, len(values)-first)
		linalg.Gemm(linalg.N, linalg.N, 1, rotation.RowRange(first, len(values)), vectors, 0, scratch)
		vectors, scratch = scratch, vectors
	}
	return vectors, nil
}

// normalise scales each row to length 1, or to 0 if its squared length is at most negligible.
func normalise(vectors matrix.Dense, negligible float64) {
	for k := range vectors.Rows {
		row := vectors.Row(k)
		if square := linalg.Dot(row, row); square <= negligible {
			clear(row)
		} else {
			floats.Scale(1/math.Sqrt(square), row)
		}
	}
}
