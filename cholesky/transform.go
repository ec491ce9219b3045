package cholesky

import (
	"context"

	"gridbse/internal/linalg"
	"gridbse/internal/par"
	"gridbse/matrix"
)

// Transform returns the vectors in orbitals: row r, column p·right.Rows + q holds
// Σ left(p, μ)·Lᵣ(μν)·right(q, ν). The rows of left and right are orbitals; it is
// cheapest with the smaller set on the left.
func (v *Vectors) Transform(ctx context.Context, left, right matrix.Dense) (matrix.Dense, error) {
	out := matrix.New(v.Rank(), left.Rows*right.Rows)
	err := v.HalfTransform(ctx, left, func(_, r int, half matrix.Dense) {
		linalg.GemmSerial(linalg.N, linalg.T, 1, half, right, 0, matrix.Wrap(left.Rows, right.Rows, out.Row(r)))
	})
	if err != nil {
		return matrix.Dense{}, err
	}
	return out, nil
}

// HalfTransform calls visit with half = orbitals·Lᵣ, an orbitals.Rows × N matrix,
// for each vector r. The calls run in parallel; worker, a number below GOMAXPROCS,
// tells the threads apart, and half is valid only during the call.
func (v *Vectors) HalfTransform(ctx context.Context, orbitals matrix.Dense, visit func(worker, r int, half matrix.Dense)) error {
	n := v.Functions
	square := make([]matrix.Dense, par.Workers())
	half := make([]matrix.Dense, par.Workers())
	return par.ForContext(ctx, v.Rank(), func(w, r int) {
		if square[w].Data == nil {
			square[w], half[w] = matrix.New(n, n), matrix.New(orbitals.Rows, n)
		}
		v.Unpack(v.L.Row(r), square[w])
		linalg.GemmSerial(linalg.N, linalg.N, 1, orbitals, square[w], 0, half[w])
		visit(w, r, half[w])
	})
}
