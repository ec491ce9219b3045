// Package cholesky factors the two-electron integrals, (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ),
// and transforms the factors to orbitals.
package cholesky

import (
	"gridbse/grid"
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
