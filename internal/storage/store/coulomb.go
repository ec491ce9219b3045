package store

import (
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// AddCoulomb adds Σᵣ Lᵣ·(Lᵣ·density) over a block of vectors to the potential, in float64. Both are over the pairs.
func AddCoulomb[E linalg.Float](block linalg.Mat[E], density, potential []float64) {
	weights := weigh(block, density, func(int, int) {})
	par.Pieces(block.Cols, pieceOf(block.Cols), func(lo, hi int) {
		for r, weight := range weights {
			linalg.AxpyDouble(weight, block.Row(r)[lo:hi], potential[lo:hi])
		}
	})
}

// HalfWithCoulomb is AddCoulomb, and Half of a new batch. The sums over the
// pairs would wait for memory, so they take the numbers that the batch has just read.
func HalfWithCoulomb[E linalg.Float](memory *BatchMemory, v *Vectors, block, columns linalg.Mat[E], density, potential []float64) linalg.Mat[E] {
	memory.reserve(v, columns.Cols)
	b := emptyBatch[E](memory, v, block.Rows)
	weights := weigh(block, density, func(lo, hi int) {
		linalg.TransposeSerial(b.turned.RowRange(lo, hi), block.View(0, lo, block.Rows, hi-lo))
	})
	return b.half(columns, func(nu, first int, strip linalg.Mat[E]) {
		own := weights[first:][:strip.Cols]
		for _, t := range b.partners[nu].Terms() {
			if int(t.A) <= nu { // so that each pair counts once
				potential[t.B] += linalg.DotDouble(strip.Row(int(t.B)), own)
			}
		}
	})
}

// weigh returns the product of each vector of a block with the density. It first shows each piece of the pairs to read.
func weigh[E linalg.Float](block linalg.Mat[E], density []float64, read func(lo, hi int)) []float64 {
	piece := pieceOf(block.Cols)
	shares := matrix.New((block.Cols+piece-1)/piece, block.Rows)
	par.Pieces(block.Cols, piece, func(lo, hi int) {
		read(lo, hi)
		for r := range block.Rows {
			shares.Set(lo/piece, r, linalg.DotDouble(block.Row(r)[lo:hi], density[lo:hi]))
		}
	})
	weights := shares.Row(0)
	for p := 1; p < shares.Rows; p++ {
		linalg.Axpy(1, shares.Row(p), weights)
	}
	return weights
}

// pieceOf returns how many pairs make a task. Their density or potential stays in
// the first-level cache. Many threads take fewer, to get a few pieces each.
func pieceOf(pairs int) int {
	const longest, shortest, piecesPerThread = 1024, 128, 4
	return min(longest, shortest*max(1, pairs/shortest/piecesPerThread/par.Workers()))
}
