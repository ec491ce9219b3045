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
	if !v.Single() {
		return v.double.InBlocksOf(v.blockRows()).Fill(ctx, func(first int, block linalg.Mat[float64]) error {
			return fill(first, matrix.Dense(block))
		})
	}
	wide := linalg.Fresh[float64](min(v.blockRows(), v.Rank()), len(v.Pairs))
	return v.single.InBlocksOf(wide.Rows).Fill(ctx, func(first int, block linalg.Mat[float32]) error {
		if err := fill(first, matrix.Dense(wide.RowRange(0, block.Rows))); err != nil {
			return err
		}
		linalg.Convert(block, wide.RowRange(0, block.Rows))
		if rows := min(block.Rows, v.head-first); rows > 0 && v.double != nil {
			return v.double.Range(first, first+rows).Write(wide.RowRange(0, rows))
		}
		return nil
	})
}

// BlockRows returns the most vectors over so many pairs in a block: what a disk gives at once, in float64.
func BlockRows(pairs int) int { return diskRows(8 * int64(pairs)) }

func (v *Vectors) blockRows() int { return BlockRows(len(v.Pairs)) }

// Blocks is Vectors.Blocks for either precision. It converts a block only if L has the other.
func Blocks[E linalg.Float](ctx context.Context, v *Vectors, visit Visit[E]) error {
	return BlocksOf(ctx, v, v.blockRows(), visit)
}

// BlocksOf is Blocks with so many vectors in a block.
func BlocksOf[E linalg.Float](ctx context.Context, v *Vectors, rows int, visit Visit[E]) error {
	if !v.Single() {
		return blocksAs(ctx, v.double.InBlocksOf(rows), visit)
	}
	if linalg.Size[E]() == 4 || v.double == nil {
		return blocksAs(ctx, v.single.InBlocksOf(rows), visit)
	}
	if err := blocksAs(ctx, v.double.InBlocksOf(rows), visit); err != nil {
		return err
	}
	return blocksAs(ctx, v.single.Range(v.head, v.Rank()).InBlocksOf(rows), func(first int, block linalg.Mat[E]) error {
		return visit(v.head+first, block)
	})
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

// Batches is Blocks with the blocks that a Batch takes.
func Batches[E linalg.Float](ctx context.Context, v *Vectors, visit Visit[E]) error {
	return BlocksOf(ctx, v, BatchRows(v.wholeRank, int64(linalg.Size[E]())), visit)
}
