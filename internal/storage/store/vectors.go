// Package store holds the Cholesky vectors of the two-electron integrals. The stages
// reduce over its blocks and never index the whole, so they do not know where the
// numbers lie or how wide they are.
package store

import (
	"context"

	"gridbse/matrix"
)

// Pair is two basis functions, with Mu ≥ Nu.
type Pair struct{ Mu, Nu int32 }

// Vectors is L in (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ), the weightiest vectors first.
type Vectors struct {
	Functions int     // N
	Pairs     []Pair  // the columns of a block; other pairs are negligible
	Tolerance float64 // hartree; bounds the error of every integral

	l matrix.Dense
}

// New returns a store that shares the elements of l, which has a column for each pair.
func New(functions int, pairs []Pair, tolerance float64, l matrix.Dense) *Vectors {
	return &Vectors{Functions: functions, Pairs: pairs, Tolerance: tolerance, l: l}
}

// Rank returns the number of vectors.
func (v *Vectors) Rank() int { return v.l.Rows }

// Range returns the vectors lo to hi−1, without copying them.
func (v *Vectors) Range(lo, hi int) *Vectors {
	part := *v
	part.l = v.l.RowRange(lo, hi)
	return &part
}

// blockRows is the most vectors in a block: deep enough for a matrix product at full speed.
const blockRows = 256

// Blocks calls visit with each block of vectors in turn, and the index of its first one.
// A block is valid only during the call, and must not be changed.
func (v *Vectors) Blocks(ctx context.Context, visit func(first int, block matrix.Dense)) error {
	for first := 0; first < v.Rank() && ctx.Err() == nil; first += blockRows {
		visit(first, v.l.RowRange(first, min(first+blockRows, v.Rank())))
	}
	return ctx.Err()
}

// Unpack writes a vector over the pairs into both triangles of the N × N matrix dst.
// Elements of pairs that are not listed stay untouched.
func (v *Vectors) Unpack(packed []float64, dst matrix.Dense) {
	for p, pair := range v.Pairs {
		mu, nu := int(pair.Mu), int(pair.Nu)
		dst.Data[mu*dst.Stride+nu] = packed[p]
		dst.Data[nu*dst.Stride+mu] = packed[p]
	}
}
