// Package store holds the large arrays of a run, in float64 or float32, in memory or on a disk:
// above all the Cholesky vectors of the two-electron integrals. The stages reduce over
// blocks and never index the whole, so they need not know where the numbers lie.
package store

import (
	"context"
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

	single   *Array[float32] // one of these two is L
	double   *Array[float64]
	partners func() [][]partner
}

// NewVectors returns a store that takes over l, which has a column for each pair.
func NewVectors[E linalg.Float](functions int, pairs []Pair, tolerance float64, l *Array[E], later Place) *Vectors {
	v := &Vectors{Functions: functions, Pairs: pairs, Tolerance: tolerance, Place: later}
	v.single, _ = any(l).(*Array[float32])
	v.double, _ = any(l).(*Array[float64])
	v.partners = sync.OnceValue(func() [][]partner { return listPartners(functions, pairs) })
	return v
}

// New returns a store that shares the elements of l, and whose later arrays are float64 in memory.
func New(functions int, pairs []Pair, tolerance float64, l matrix.Dense) *Vectors {
	return NewVectors(functions, pairs, tolerance, Hold(linalg.Mat[float64](l)), Place{})
}

// Empty returns a store of any content, for Fill, whose vectors lie in their own place.
func Empty(functions int, pairs []Pair, tolerance float64, rank int, own, later Place) (*Vectors, error) {
	if own.Single {
		return empty[float32](functions, pairs, tolerance, rank, own, later)
	}
	return empty[float64](functions, pairs, tolerance, rank, own, later)
}

func empty[E linalg.Float](functions int, pairs []Pair, tolerance float64, rank int, own, later Place) (*Vectors, error) {
	l, err := NewArray[E](own, rank, len(pairs))
	if err != nil {
		return nil, err
	}
	return NewVectors(functions, pairs, tolerance, l, later), nil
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
	} else {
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

// Blocks calls visit with each block of vectors in turn, and the index of its first one.
// A block is valid only during the call, and must not be changed.
func (v *Vectors) Blocks(ctx context.Context, visit func(first int, block matrix.Dense)) error {
	return Blocks(ctx, v, func(first int, block linalg.Mat[float64]) error {
		visit(first, matrix.Dense(block))
		return nil
	})
}

// Fill calls fill to set each block of vectors in turn.
func (v *Vectors) Fill(ctx context.Context, fill func(first int, block matrix.Dense) error) error {
	if !v.Single() {
		return v.double.InBlocksOf(v.blockRows()).Fill(ctx, func(first int, block linalg.Mat[float64]) error {
			return fill(first, matrix.Dense(block))
		})
	}
	wide := linalg.Fresh[float64](min(v.blockRows(), v.Rank()), len(v.Pairs))
	return v.single.InBlocksOf(wide.Rows).Fill(ctx, func(first int, block linalg.Mat[float32]) error {
		err := fill(first, matrix.Dense(wide.RowRange(0, block.Rows)))
		linalg.Convert(block, wide.RowRange(0, block.Rows))
		return err
	})
}

// blockRows returns the most vectors in a block: what a disk gives at once, in float64.
func (v *Vectors) blockRows() int { return diskRows(8 * int64(len(v.Pairs))) }

// Blocks is Vectors.Blocks for either precision. It converts a block only if L has the other.
func Blocks[E linalg.Float](ctx context.Context, v *Vectors, visit Visit[E]) error {
	return BlocksOf(ctx, v, v.blockRows(), visit)
}

// BlocksOf is Blocks with so many vectors in a block.
func BlocksOf[E linalg.Float](ctx context.Context, v *Vectors, rows int, visit Visit[E]) error {
	if v.Single() {
		return blocksAs(ctx, v.single.InBlocksOf(rows), visit)
	}
	return blocksAs(ctx, v.double.InBlocksOf(rows), visit)
}

func blocksAs[E, S linalg.Float](ctx context.Context, l *Array[S], visit Visit[E]) error {
	if same, ok := any(l).(*Array[E]); ok {
		return same.Blocks(ctx, visit)
	}
	converted := linalg.Fresh[E](l.BlockRows(), l.cols)
	return l.Blocks(ctx, func(first int, block linalg.Mat[S]) error {
		linalg.Convert(converted.RowRange(0, block.Rows), block)
		return visit(first, converted.RowRange(0, block.Rows))
	})
}
