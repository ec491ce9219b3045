package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

const (
	termBatch = 128 // terms of W̄ that exist over basis functions at a time
	rowBatch  = 96  // rows of their triangles that are transformed at a time
)

// transformTermsBytes is the memory of transformTerms.
func (c costs) transformTermsBytes(virtual int) float64 {
	perPair := c.own * termBatch
	if !store.Coarse(c.tolerance.asked) {
		perPair = double * termBatch // the exact terms
	}
	if c.opts.Scratch != "" {
		perPair += double * store.CombinedFromDisk // two blocks
	}
	return perPair*float64(c.functionPairs) + c.transformBytes(min(rowBatch, virtual), virtual, c.place(false))
}

// exactTerms returns how many of the first terms are transformed in float64. One for each hole holds the
// holes' charges, and is far larger than the rest. In float32 its rounding, times the squared coefficients
// of a virtual orbital, would move a root by up to 0.4 meV.
func exactTerms(vectors *store.Vectors, holes, terms int) int {
	switch {
	case vectors.Sensitive():
		return terms
	case !store.Coarse(vectors.Tolerance):
		return min(holes, terms)
	}
	return 0
}

// transformTerms sets the first rows of out to the triangles of Σᵣ weights(k, r)·Lᵣ in the virtual orbitals.
// Over basis functions it works in S, which is at least as exact as L, since large coefficients magnify any rounding.
func transformTerms[S, E linalg.Float](ctx context.Context, vectors *store.Vectors, weights, virtuals matrix.Dense, out *store.Array[E], progress func(terms int)) error {
	if weights.Rows == 0 {
		return nil
	}
	memory := vectors.Memory(new(store.BatchMemory))
	columns, buffer := store.Columns[S](virtuals), linalg.Fresh[S](min(termBatch, weights.Rows), len(vectors.Pairs))
	for lo := 0; lo < weights.Rows; lo += termBatch {
		combined := buffer.RowRange(0, min(termBatch, weights.Rows-lo))
		err := store.Combine(ctx, vectors, weights.RowRange(lo, lo+combined.Rows), combined, vectors.Sensitive() || !store.Coarse(vectors.Tolerance))
		if err != nil {
			return err
		}
		height := store.BatchRows(vectors.Rank(), int64(linalg.Size[S]()))
		err = out.Range(lo, lo+combined.Rows).InBlocksOf(height).Fill(ctx, func(first int, packed linalg.Mat[E]) error {
			transformTriangles(store.NewBatch[S](memory, vectors, combined.RowRange(first, first+packed.Rows)), columns, packed)
			return nil
		})
		if err != nil {
			return err
		}
		progress(lo + combined.Rows)
	}
	return nil
}

// transformTriangles sets each row of packed to the lower triangle of a vector of the batch, in the orbitals that are the columns.
func transformTriangles[S, E linalg.Float](batch store.Batch[S], columns linalg.Mat[S], packed linalg.Mat[E]) {
	const band = 64 // terms in a task
	n, terms, bands := columns.Rows, packed.Rows, ceilDiv(packed.Rows, band)
	for lo := 0; lo < columns.Cols; lo += rowBatch {
		count := min(rowBatch, columns.Cols-lo)
		half := batch.Half(columns.View(0, lo, n, count))
		par.For(count*bands, func(_, k int) {
			a, first := lo+count-1-k/bands, k%bands*band // the longest first
			rows := min(band, terms-first)
			linalg.GemmSerial(linalg.T, linalg.N, 1, half.View(0, (a-lo)*terms+first, n, rows), columns.View(0, 0, n, a+1), 0, packed.View(first, triangle(a), rows, a+1))
		})
	}
}
