// Package davidson holds Davidson's method for symmetric matrices that are known by their
// products: the growing subspace, and the iteration for the lowest eigenvalues of one matrix.
package davidson

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Space is an orthonormal basis with its products with one or more symmetric matrices.
type Space struct {
	size      int
	basis     matrix.Dense   // capacity × dimension; the first size rows count
	images    []matrix.Dense // like basis, for each matrix
	projected []matrix.Dense // capacity × capacity, lower triangle
}

// NewSpace returns an empty space with room for capacity vectors. It grows as needed.
func NewSpace(dimension, matrices, capacity int) *Space {
	s := &Space{basis: matrix.New(0, dimension), images: make([]matrix.Dense, matrices), projected: make([]matrix.Dense, matrices)}
	s.reserve(min(capacity, dimension))
	return s
}

// Size returns the number of basis vectors.
func (s *Space) Size() int { return s.size }

// Basis returns the basis vectors as rows.
func (s *Space) Basis() matrix.Dense { return s.basis.RowRange(0, s.size) }

// Image returns the products of the basis vectors with matrix m.
func (s *Space) Image(m int) matrix.Dense { return s.images[m].RowRange(0, s.size) }

// Projected returns the lower triangle of matrix m in the basis, sharing its elements.
func (s *Space) Projected(m int) matrix.Dense { return s.projected[m].View(0, 0, s.size, s.size) }

func (s *Space) reserve(capacity int) {
	grown := func(old matrix.Dense, cols int) matrix.Dense {
		m := matrix.New(capacity, cols)
		m.View(0, 0, old.Rows, old.Cols).CopyFrom(old)
		return m
	}
	s.basis = grown(s.basis, s.basis.Cols)
	for m := range s.images {
		s.images[m], s.projected[m] = grown(s.images[m], s.basis.Cols), grown(s.projected[m], capacity)
	}
}

// Add extends the basis by what is new in the rows of vectors, which it overwrites, and
// returns by how many vectors it grew. Apply sets their product with each matrix.
func (s *Space) Add(vectors matrix.Dense, apply func(fresh matrix.Dense, images []matrix.Dense) error) (int, error) {
	vectors, err := orthonormalise(vectors, s.Basis())
	if err != nil || vectors.Rows == 0 {
		return 0, err
	}
	lo, hi := s.size, s.size+vectors.Rows
	if hi > s.basis.Rows {
		s.reserve(max(hi, min(hi+hi/4, s.basis.Cols)))
	}
	linalg.Convert(s.basis.RowRange(lo, hi), vectors)
	images := make([]matrix.Dense, len(s.images))
	for m := range images {
		images[m] = s.images[m].RowRange(lo, hi)
	}
	if err := apply(vectors, images); err != nil {
		return 0, err
	}
	s.size = hi
	s.project(lo)
	return hi - lo, nil
}

// Collapse shrinks the basis, without products, to the span of the vectors whose
// coefficients are the rows of keep. It overwrites keep.
func (s *Space) Collapse(keep matrix.Dense) error {
	keep, err := orthonormalise(keep, matrix.Dense{Cols: s.size})
	if err != nil {
		return err
	}
	for _, rows := range append([]matrix.Dense{s.basis}, s.images...) {
		rows.RowRange(0, keep.Rows).CopyFrom(linalg.Mul(linalg.N, linalg.N, keep, rows.RowRange(0, s.size)))
	}
	s.size = keep.Rows
	s.project(0)
	return nil
}

// project fills the rows of the projected matrices from row lo on.
func (s *Space) project(lo int) {
	for m, image := range s.images {
		linalg.Gemm(linalg.N, linalg.T, 1, image.RowRange(lo, s.size), s.Basis(), 0, s.projected[m].View(lo, 0, s.size-lo, s.size))
	}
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
	par.For(vectors.Rows, func(_, k int) {
		row := vectors.Row(k)
		if square := linalg.Dot(row, row); square <= negligible {
			clear(row)
		} else {
			floats.Scale(1/math.Sqrt(square), row)
		}
	})
}
