package store

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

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
	err := v.head.InBlocksOf(v.blockRows()).Fill(ctx, func(first int, block linalg.Mat[float64]) error {
		return fill(first, matrix.Dense(block))
	})
	if err != nil {
		return err
	}
	wide := linalg.Fresh[float64](min(v.blockRows(), v.tail.rows), len(v.Pairs))
	return v.tail.InBlocksOf(wide.Rows).Fill(ctx, func(first int, block linalg.Mat[float32]) error {
		err := fill(v.head.rows+first, matrix.Dense(wide.RowRange(0, block.Rows)))
		linalg.Convert(block, wide.RowRange(0, block.Rows))
		return err
	})
}

// blockRows returns the most vectors in a block: what a disk gives at once, in float64.
func (v *Vectors) blockRows() int { return diskRows(8 * int64(len(v.Pairs))) }

// Blocks is Vectors.Blocks for either precision. It converts a block only if L has the other.
func Blocks[E linalg.Float](ctx context.Context, v *Vectors, visit Visit[E]) error {
	return blocksOf(ctx, v, v.blockRows(), visit)
}

// blocksOf is Blocks with so many vectors in a block.
func blocksOf[E linalg.Float](ctx context.Context, v *Vectors, rows int, visit Visit[E]) error {
	if err := blocksAs(ctx, v.head.InBlocksOf(rows), visit); err != nil {
		return err
	}
	return blocksAs(ctx, v.tail.InBlocksOf(rows), func(first int, block linalg.Mat[E]) error {
		return visit(v.head.rows+first, block)
	})
}

func blocksAs[E, S linalg.Float](ctx context.Context, l *Array[S], visit Visit[E]) error {
	if same, ok := any(l).(*Array[E]); ok {
		return same.Blocks(ctx, visit)
	}
	b := spareBuffers.Get().(*buffer)
	defer spareBuffers.Put(b)
	converted := reuse[E](b, min(l.rows, l.BlockRows()), l.cols)
	return l.Blocks(ctx, func(first int, block linalg.Mat[S]) error {
		linalg.Convert(converted.RowRange(0, block.Rows), block)
		return visit(first, converted.RowRange(0, block.Rows))
	})
}

// Batches is Blocks with the blocks that a Batch takes.
func Batches[E linalg.Float](ctx context.Context, v *Vectors, visit Visit[E]) error {
	return blocksOf(ctx, v, BatchRows(v.wholeRank, int64(linalg.Size[E]())), visit)
}

// Combine sets sums = weights·L. The tail is multiplied in float32, and so is the head unless it must be exact.
func Combine[E linalg.Float](ctx context.Context, v *Vectors, weights matrix.Dense, sums linalg.Mat[E], exact bool) error {
	// So many vectors make one product: enough for its full rate, and few enough that the context is heeded.
	const fromMemory, fromDisk = 1024, CombinedFromDisk
	rows, beta := fromMemory, 0.0
	if v.OnDisk() {
		rows = fromDisk
	}
	// The small terms come first, so that sums of float32 are rounded less.
	err := v.tail.InBlocksOf(rows).Blocks(ctx, func(first int, block linalg.Mat[float32]) error {
		linalg.Gemm(linalg.N, linalg.N, 1, linalg.As[float32](weights.View(0, v.head.rows+first, sums.Rows, block.Rows)), block, beta, sums)
		beta = 1
		return nil
	})
	if err != nil {
		return err
	}
	if v.OnDisk() {
		rows /= 2 // the same bytes
	}
	return v.head.InBlocksOf(rows).Blocks(ctx, func(first int, block linalg.Mat[float64]) error {
		if part := weights.View(0, first, sums.Rows, block.Rows); exact {
			linalg.GemmDouble(linalg.N, linalg.N, 1, part, block, beta, sums)
		} else {
			linalg.Gemm(linalg.N, linalg.N, 1, linalg.As[float32](part), block, beta, sums)
		}
		beta = 1
		return nil
	})
}

// CombinedFromDisk is how many vectors of float32 Combine reads at a time.
const CombinedFromDisk = 128
