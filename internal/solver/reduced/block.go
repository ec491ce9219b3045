package reduced

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// blockTerm is the matrix that equals a block on some pairs, and is zero elsewhere.
type blockTerm struct {
	block matrix.Dense
	pairs []int
	place []int // of every pair in the block, from 1; 0 for a pair outside it
}

func newBlockTerm(block matrix.Dense, pairs []int, n int) blockTerm {
	t := blockTerm{block, pairs, make([]int, n)}
	for k, pair := range pairs {
		t.place[pair] = k + 1
	}
	return t
}

func (t blockTerm) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	product := linalg.Mul(linalg.N, linalg.N, linalg.Columns(x, t.pairs), t.block)
	for r := range y.Rows {
		for k, value := range product.Row(r) {
			y.Row(r)[t.pairs[k]] += alpha * value
		}
	}
	return ctx.Err()
}

func (t blockTerm) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	for r, p := range pairs {
		for c, q := range pairs[:r+1] {
			if t.place[p] > 0 && t.place[q] > 0 {
				out.Row(r)[c] += alpha * t.block.At(t.place[p]-1, t.place[q]-1)
			}
		}
	}
	return ctx.Err()
}

func (t blockTerm) Diagonal() []float64 {
	diagonal := make([]float64, len(t.place))
	for k, pair := range t.pairs {
		diagonal[pair] = t.block.At(k, k)
	}
	return diagonal
}
