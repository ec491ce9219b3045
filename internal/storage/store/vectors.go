// Package store holds the large arrays of a run, in float64 or float32, in memory or on a disk:
// above all the Cholesky vectors of the two-electron integrals. The stages reduce over
// blocks and never index the whole, so they need not know where the numbers lie.
package store

import (
	"cmp"
	"sync"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Pair is two basis functions, with Mu ≥ Nu.
type Pair struct{ Mu, Nu int32 }

// Vectors is L in (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ), the weightiest vectors first.
// The first ones, its head, are float64, and those of its tail are float32. Either may be empty.
type Vectors struct {
	Functions int     // N
	Pairs     []Pair  // the columns of a block; other pairs are negligible
	Tolerance float64 // hartree; bounds the error of every integral
	Place     Place   // of the arrays over orbitals that the later stages make; L may lie otherwise

	head      *Array[float64]
	tail      *Array[float32]
	own       Place // of L
	wholeRank int   // of the store that this is a range of
	partners  func() []linalg.List
	kept      *BatchMemory // see Keeping
}

// New returns a store that shares the elements of l, and whose later arrays are float64 in memory.
func New(functions int, pairs []Pair, tolerance float64, l matrix.Dense) *Vectors {
	return &Vectors{
		Functions: functions, Pairs: pairs, Tolerance: tolerance, wholeRank: l.Rows,
		head: Hold(linalg.Mat[float64](l)), tail: Hold(linalg.Wrap[float32](0, l.Cols, nil)),
		partners: sync.OnceValue(func() []linalg.List { return listPartners(functions, pairs) }),
	}
}

// Empty returns a store of any content, for Fill, whose vectors lie in their own place.
func Empty(functions int, pairs []Pair, tolerance float64, rank int, own, later Place) (*Vectors, error) {
	v := New(functions, pairs, tolerance, matrix.Wrap(0, len(pairs), nil))
	v.own, v.Place, v.wholeRank = own, later, rank
	rows := own.headRows(functions, rank, tolerance)
	head, err := NewArray[float64](own, rows, len(pairs))
	if err != nil {
		return nil, err
	}
	if v.head = head; own.Single {
		if v.tail, err = NewArray[float32](own, rank-rows, len(pairs)); err != nil {
			head.Release()
			return nil, err
		}
	}
	return v, nil
}

// Resize changes the rank of a store that is no range, as Array.Resize does.
func (v *Vectors) Resize(rank int) error {
	rows := v.own.headRows(v.Functions, rank, v.Tolerance)
	v.wholeRank = rank
	return cmp.Or(v.head.Resize(rows), v.tail.Resize(rank-rows))
}

// Arrays returns the head and the tail themselves.
func (v *Vectors) Arrays() (*Array[float64], *Array[float32]) { return v.head, v.tail }

// Single reports whether L may have a tail.
func (v *Vectors) Single() bool { return v.own.Single }

// OnDisk reports whether L lies in a file.
func (v *Vectors) OnDisk() bool { return v.head.OnDisk() }

// Rank returns the number of vectors.
func (v *Vectors) Rank() int { return v.head.rows + v.tail.rows }

// Bytes returns the memory that L takes.
func (v *Vectors) Bytes() int64 {
	memory, _ := VectorsBytes(v.Functions, len(v.Pairs), v.Rank(), v.Tolerance, v.own)
	return memory
}

// At returns the same vectors with another place for the later arrays.
func (v *Vectors) At(later Place) *Vectors {
	moved := *v
	moved.Place = later
	return &moved
}

// Range returns the vectors lo to hi−1, without copying them.
func (v *Vectors) Range(lo, hi int) *Vectors {
	part, rows := *v, v.head.rows
	part.head, part.tail = v.head.Range(min(lo, rows), min(hi, rows)), v.tail.Range(max(lo-rows, 0), max(hi-rows, 0))
	return &part
}

// Release gives back the memory or the disk space of L. No range of it may be used again.
func (v *Vectors) Release() {
	if v != nil {
		v.head.Release()
		v.tail.Release()
	}
}

// Unpack writes a vector over the pairs into both triangles of the N × N matrix dst.
// Elements of pairs that are not listed stay untouched.
func (v *Vectors) Unpack(packed []float64, dst matrix.Dense) {
	const piece = 4096 // pairs in a task
	par.Pieces(len(v.Pairs), piece, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			mu, nu := int(v.Pairs[p].Mu), int(v.Pairs[p].Nu)
			dst.Data[mu*dst.Stride+nu], dst.Data[nu*dst.Stride+mu] = packed[p], packed[p]
		}
	})
}
