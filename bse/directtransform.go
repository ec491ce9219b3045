package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

const (
	termBatch = 128  // terms of W̄ that exist over basis functions at a time
	rowBatch  = 96   // rows of their triangles that are transformed at a time
	sumDepth  = 1024 // Cholesky vectors in one product, if they lie in memory
	// roughSums is the Cholesky tolerance from which the sum over the vectors may round in float32.
	// The orbitals' coefficients magnify that rounding, to about 0.1 meV in a triple-zeta basis.
	roughSums = 1e-5
)

// transformTermsBytes is the memory of transformTerms.
func (c costs) transformTermsBytes(virtual int) float64 {
	perPair := c.own * termBatch
	if c.tolerance.single && c.tolerance.asked < roughSums {
		// The exact terms are float64, and so is a block of the vectors, whatever L is.
		perPair = double * float64(termBatch+min(c.rank, store.BlockRows(c.functionPairs)))
	}
	return perPair*float64(c.functionPairs) + c.transformBytes(min(rowBatch, virtual), virtual, c.place(false))
}

// exactTerms returns how many of the first terms are transformed in float64. One for each hole holds the
// holes' charges, and is far larger than the rest. In float32 its rounding, times the squared coefficients
// of a virtual orbital, would move a root by up to 0.4 meV.
func exactTerms(vectors *store.Vectors, holes, terms int) int {
	switch {
	case !vectors.Single():
		return terms
	case vectors.Tolerance < roughSums:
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
	multiply := linalg.Gemm[float64, S, S, matrix.Dense, linalg.Mat[S], linalg.Mat[S]]
	if vectors.Tolerance < roughSums {
		multiply = linalg.GemmDouble
	}
	blocks := func(visit store.Visit[S]) error {
		if widened := vectors.Single() && linalg.Size[S]() == double; widened || vectors.OnDisk() {
			return store.Blocks(ctx, vectors, visit)
		}
		return store.BlocksOf(ctx, vectors, sumDepth, visit)
	}
	var memory store.BatchMemory
	columns, buffer := store.Columns[S](virtuals), linalg.Fresh[S](min(termBatch, weights.Rows), len(vectors.Pairs))
	for lo := 0; lo < weights.Rows; lo += termBatch {
		combined := buffer.RowRange(0, min(termBatch, weights.Rows-lo))
		err := blocks(func(first int, block linalg.Mat[S]) error {
			multiply(linalg.N, linalg.N, 1, weights.View(lo, first, combined.Rows, block.Rows), block, float64(min(first, 1)), combined)
			return nil
		})
		if err != nil {
			return err
		}
		height := store.BatchRows(vectors.Rank(), int64(linalg.Size[S]()))
		err = out.Range(lo, lo+combined.Rows).InBlocksOf(height).Fill(ctx, func(first int, packed linalg.Mat[E]) error {
			transformTriangles(store.NewBatch(&memory, vectors, combined.RowRange(first, first+packed.Rows)), columns, packed)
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
