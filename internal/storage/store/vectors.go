// Package store holds the large arrays of a run, in float64 or float32, in memory or on a disk:
// above all the Cholesky vectors of the two-electron integrals. The stages reduce over
// blocks and never index the whole, so they need not know where the numbers lie.
package store

import (
	"sync"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Pair is two basis functions, with Mu ≥ Nu.
type Pair struct{ Mu, Nu int32 }

// Vectors is L in (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ), the weightiest vectors first.
type Vectors struct {
	Functions int     // N
	Pairs     []Pair  // the columns of a block; other pairs are negligible
	Tolerance float64 // hartree; bounds the error of every integral
	Place     Place   // of the arrays over orbitals that the later stages make; L may lie otherwise

	single    *Array[float32] // L, if it is float32
	double    *Array[float64] // otherwise L; beside single, its head if that has been kept
	head      int             // the vectors of single that belong to the head
	wholeRank int             // of the store that this is a range of
	partners  func() [][]linalg.Term
}

// NewVectors returns a store that takes over l, which has a column for each pair.
func NewVectors[E linalg.Float](functions int, pairs []Pair, tolerance float64, l *Array[E], later Place) *Vectors {
	v := &Vectors{Functions: functions, Pairs: pairs, Tolerance: tolerance, Place: later, wholeRank: l.rows}
	v.single, _ = any(l).(*Array[float32])
	v.double, _ = any(l).(*Array[float64])
	v.head = min(l.rows, HeadRows(functions, tolerance))
	v.partners = sync.OnceValue(func() [][]linalg.Term { return listPartners(functions, pairs) })
	return v
}

// New returns a store that shares the elements of l, and whose later arrays are float64 in memory.
func New(functions int, pairs []Pair, tolerance float64, l matrix.Dense) *Vectors {
	return NewVectors(functions, pairs, tolerance, Hold(linalg.Mat[float64](l)), Place{})
}

// Empty returns a store of any content, for Fill, whose vectors lie in their own place.
func Empty(functions int, pairs []Pair, tolerance float64, rank int, own, later Place) (*Vectors, error) {
	if !own.Single {
		l, err := NewArray[float64](own, rank, len(pairs))
		if err != nil {
			return nil, err
		}
		return NewVectors(functions, pairs, tolerance, l, later), nil
	}
	l, err := NewArray[float32](own, rank, len(pairs))
	if err != nil {
		return nil, err
	}
	v := NewVectors(functions, pairs, tolerance, l, later)
	if v.double, err = NewArray[float64](own, v.head, len(pairs)); err != nil {
		v.Release()
		return nil, err
	}
	return v, nil
}

// Single reports whether L is float32.
func (v *Vectors) Single() bool { return v.single != nil }

// OnDisk reports whether L lies in a file.
func (v *Vectors) OnDisk() bool {
	if v.Single() {
		return v.single.OnDisk()
	}
	return v.double.OnDisk()
}

// Rank returns the number of vectors.
func (v *Vectors) Rank() int {
	if v.Single() {
		return v.single.Rows()
	}
	return v.double.Rows()
}

// At returns the same vectors with another place for the later arrays.
func (v *Vectors) At(later Place) *Vectors {
	moved := *v
	moved.Place = later
	return &moved
}

// Range returns the vectors lo to hi−1, without copying them.
func (v *Vectors) Range(lo, hi int) *Vectors {
	part := *v
	if v.Single() {
		part.single = v.single.Range(lo, hi)
		lo, hi = min(lo, v.head), min(hi, v.head)
		part.head = hi - lo
	}
	if v.double != nil {
		part.double = v.double.Range(lo, hi)
	}
	return &part
}

// Release gives back the memory or the disk space of L. No range of it may be used again.
func (v *Vectors) Release() {
	if v != nil {
		v.single.Release()
		v.double.Release()
	}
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
