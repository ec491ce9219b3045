// Package cholesky factors the two-electron integrals, (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ),
// and transforms the factors to orbitals.
package cholesky

import (
	"context"

	"gridbse/grid"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// Vectors is a truncated Cholesky factor. Pairs that it does not list are negligible.
type Vectors struct {
	Functions int          // N
	Pairs     []grid.Pair  // the columns of L
	L         matrix.Dense // rank × len(Pairs), the weightiest vectors first
	Tolerance float64      // hartree; bounds the error of every integral
}

// Rank returns the number of vectors.
func (v *Vectors) Rank() int { return v.L.Rows }

// Unpack writes a vector over the pairs, such as a row of L, into both triangles
// of the N × N matrix dst. Elements of pairs that are not listed stay untouched.
func (v *Vectors) Unpack(packed []float64, dst matrix.Dense) {
	for p, pair := range v.Pairs {
		mu, nu := int(pair.Mu), int(pair.Nu)
		dst.Data[mu*dst.Stride+nu] = packed[p]
		dst.Data[nu*dst.Stride+mu] = packed[p]
	}
}

// Store returns the vectors as the later stages read them, a block at a time. Its
// type is internal to gridbse and may change: other programs use the methods beside it.
func (v *Vectors) Store() *store.Vectors {
	pairs := make([]store.Pair, len(v.Pairs))
	for i, p := range v.Pairs {
		pairs[i] = store.Pair(p)
	}
	return store.New(v.Functions, pairs, v.Tolerance, v.L)
}

// Transform returns the vectors in orbitals: row r, column p·right.Rows + q holds
// Σ left(p, μ)·Lᵣ(μν)·right(q, ν). The rows of left and right are orbitals; it is
// cheapest with the smaller set on the left.
func (v *Vectors) Transform(ctx context.Context, left, right matrix.Dense) (matrix.Dense, error) {
	return v.Store().Transform(ctx, left, right)
}

// HalfTransform calls visit with half = orbitals·Lᵣ, an orbitals.Rows × N matrix,
// for each vector r. The calls run in parallel; worker, a number below GOMAXPROCS,
// tells the threads apart, and half is valid only during the call. Each worker gets
// the same vectors in every run, so sums kept for each worker repeat bit for bit.
func (v *Vectors) HalfTransform(ctx context.Context, orbitals matrix.Dense, visit func(worker, r int, half matrix.Dense)) error {
	return v.Store().HalfTransform(ctx, orbitals, func(worker, r int, _ []float64, half matrix.Dense) { visit(worker, r, half) })
}
