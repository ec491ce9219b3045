package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// coulombTerm is V = factorᵀ·factor, equation (2.6) of the paper on the pairs of equation (2.4).
// Its rank is low, so it is never assembled for products. It couples the spins.
type coulombTerm[E linalg.Float] struct {
	factor   *store.Array[E] // the Cholesky vectors × pairs
	diagonal []float64
}

// build fills the factor, which has been allocated.
func (t *coulombTerm[E]) build(ctx context.Context, vectors *store.Vectors, active reference.Reference) error {
	for s, b := range active.Pairs() {
		if b.Len() == 0 {
			continue
		}
		if err := store.TransformInto(ctx, vectors, active.Holes(s), active.Particles(s), t.columns(b)); err != nil {
			return err
		}
	}
	t.diagonal = make([]float64, t.factor.Cols())
	return t.factor.Blocks(ctx, func(_ int, block linalg.Mat[E]) error {
		linalg.AddSquares(1, block, t.diagonal)
		return nil
	})
}

func (c costs) coulomb(form layout) cost {
	rank, n, place := float64(c.rank), float64(c.pairs.Len()), c.place(form.factorsOnDisk)
	t := cost{productFlops: 4 * rank * n, working: c.element * float64(c.batch) * n}
	t.hold(place, c.rank, c.pairs.Len())
	for _, b := range c.pairs {
		t.building = max(t.building, c.transformBytes(b.Holes, b.Particles, place))
		t.buildFlops += c.transformFlops(c.rank, b.Holes, float64(b.Particles))
	}
	return t
}

// columns returns the factor's columns of one channel.
func (t *coulombTerm[E]) columns(b reference.Block) *store.Array[E] {
	return t.factor.View(0, b.First, t.factor.Rows(), b.Len())
}

func (t *coulombTerm[E]) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	in := linalg.As[E](x)
	return t.factor.Blocks(ctx, func(_ int, block linalg.Mat[E]) error {
		weights := linalg.Fresh[E](x.Rows, block.Rows)
		linalg.Gemm(linalg.N, linalg.T, 1, in, block, 0, weights)
		linalg.Gemm(linalg.N, linalg.N, alpha, weights, block, 1, y)
		return nil
	})
}

func (t *coulombTerm[E]) Diagonal() []float64 { return t.diagonal }

func (t *coulombTerm[E]) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	const depth = 256 // vectors in one product
	return t.factor.InBlocksOf(min(depth, t.factor.BlockRows())).Blocks(ctx, func(_ int, block linalg.Mat[E]) error {
		linalg.Syrk(linalg.T, alpha, linalg.Columns(block, pairs), 1, out)
		return nil
	})
}

func (t *coulombTerm[E]) wholeFactor() (matrix.Dense, error) {
	factor, err := t.factor.Load()
	return linalg.AsDense(factor), err
}
