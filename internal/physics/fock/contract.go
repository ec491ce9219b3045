package fock

import (
	"context"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// contraction is one pass over the vectors that gives J and K together,
//
//	J[D] = Σᵣ Lᵣ·tr(Lᵣ·D),   K[CᵀC] = Σᵣ (C·Lᵣ)ᵀ(C·Lᵣ),
//
// and the memory that it keeps between calls. All threads work on the same batch of vectors,
// and sum in a fixed order. J is float64 throughout. K is summed in float64, and
// multiplied in float32 for the vectors of that precision past their head.
type contraction struct {
	coulomb, exchange  matrix.Dense // N × N
	density, potential []float64    // D and J over the pairs
	memory             store.BatchMemory
}

// contractionCost predicts the cost of contract for o orbitals, with vectors of either precision.
func contractionCost(functions, o, rank int, withExchange bool) Cost {
	n, r := float64(functions), float64(rank)
	const matrices = 4 // J, K, D, and two halves over the pairs
	cost := Cost{Bytes: int64(8 * matrices * n * n), Flops: 2 * n * n * r}
	if withExchange {
		// A derivative transforms twice the orbitals. A batch has the same bytes in float32 and float64.
		cost.Bytes += store.BatchBytes(functions, functions*(functions+1)/2, rank, 2*o, 8)
		cost.Flops = 3 * float64(o) * n * n * r
	}
	return cost
}

// contract returns the whole symmetric matrices J[D] and, if asked, K[D], which are valid
// until the next call. D is CᵀC for the orbitals C or, if change has rows, the derivative
// CᵀX + XᵀC when they move by X. There is at least one orbital and one vector.
func (c *contraction) contract(ctx context.Context, v *store.Vectors, orbitals, change matrix.Dense, withExchange bool) (coulomb, exchange matrix.Dense, err error) {
	n, mixed := v.Functions, change.Rows > 0
	c.coulomb, c.potential = zeros(n, n, c.coulomb.Data), zeros(1, len(v.Pairs), c.potential).Data
	rows, partners, scale := orbitals, orbitals, 1.0
	if mixed {
		rows, partners, scale = linalg.Stack(orbitals, change), change, 2
	}
	linalg.Gemm(linalg.T, linalg.N, scale, orbitals, partners, 0, c.coulomb)
	c.pack(v.Pairs, c.coulomb)
	pages.Clear(c.coulomb.Data)
	if withExchange {
		c.exchange = zeros(n, n, c.exchange.Data)
	} else {
		rows = matrix.Dense{}
	}
	head, rest := v.Split()
	if err = pass[float64](ctx, c, head, rows, mixed); err == nil {
		err = pass[float32](ctx, c, rest, rows, mixed)
	}
	v.Unpack(c.potential, c.coulomb)
	if !withExchange {
		return c.coulomb, matrix.Dense{}, err
	}
	for i := 0; mixed && i < n; i++ {
		for j := range i + 1 {
			c.exchange.Row(i)[j] += c.exchange.At(j, i)
		}
	}
	linalg.Mirror(c.exchange)
	return c.coulomb, c.exchange, err
}

// pack sets c.density so that its product with a vector is tr(Lᵣ·density).
func (c *contraction) pack(pairs []store.Pair, density matrix.Dense) {
	const piece = 4096 // pairs in a task
	c.density = slices.Grow(c.density[:0], len(pairs))[:len(pairs)]
	par.Pieces(len(pairs), piece, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			mu, nu := int(pairs[p].Mu), int(pairs[p].Nu)
			if c.density[p] = density.At(mu, nu); mu != nu {
				c.density[p] += density.At(nu, mu)
			}
		}
	})
}

// pass adds the vectors' part of J and, if there are orbitals, of K: its lower triangle or,
// if the orbitals are C stacked on X, all of Σᵣ (C·Lᵣ)ᵀ(X·Lᵣ).
func pass[E linalg.Float](ctx context.Context, c *contraction, v *store.Vectors, orbitals matrix.Dense, mixed bool) error {
	columns := store.Columns[E](orbitals)
	return store.Batches(ctx, v, func(_ int, block linalg.Mat[E]) error {
		if orbitals.Rows == 0 {
			store.AddCoulomb(block, c.density, c.potential)
			return nil
		}
		if half := store.HalfWithCoulomb(v.Memory(&c.memory), v, block, columns, c.density, c.potential); mixed {
			terms := half.Cols / 2
			linalg.Gemm(linalg.N, linalg.T, 1, half.View(0, 0, half.Rows, terms), half.View(0, terms, half.Rows, terms), 1, c.exchange)
		} else {
			linalg.Syrk(linalg.N, 1, half, 1, c.exchange)
		}
		return nil
	})
}

// zeros returns a matrix of zeros, in the given storage if that is large enough.
func zeros(rows, cols int, storage []float64) matrix.Dense {
	if cap(storage) < rows*cols {
		return matrix.New(rows, cols)
	}
	m := matrix.Wrap(rows, cols, storage)
	pages.Clear(m.Data)
	return m
}
