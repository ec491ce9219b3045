package fock

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// batchRows is the depth at which half-transformed vectors are multiplied into the exchange matrix.
const batchRows = 256

// contraction is the memory of a pass over the vectors, which it keeps between calls.
type contraction struct {
	shares  []accumulator
	coulomb matrix.Dense
}

// accumulator is one thread's share of a Coulomb and an exchange matrix.
type accumulator struct {
	coulomb     []float64    // over the pairs
	exchange    matrix.Dense // N × N
	left, right matrix.Dense // half-transformed vectors that wait for their product
	waiting     int          // rows in use
}

// contractionCost predicts the cost of contract for o orbitals.
func contractionCost(functions, o, rank int, withExchange bool) Cost {
	n, r := float64(functions), float64(rank)
	if !withExchange {
		return Cost{Bytes: int64(8 * 2 * n * n), Flops: 2 * n * n * r}
	}
	// A thread has an accumulator, and the store's unpacked vector and its half-transform.
	thread := n*n/2 + n*n + 2*float64(batchRows+o)*n + n*n + 2*float64(o)*n
	return Cost{Bytes: int64(8 * (n*n + float64(par.Workers())*thread)), Flops: 3 * float64(o) * n * n * r}
}

// contract returns the whole symmetric matrices J[D] and, if asked, K[D], which are valid
// until the next call. D is CᵀC for the orbitals C or, if change has rows, the derivative
// CᵀX + XᵀC when they move by X. There is at least one orbital and one vector.
func (c *contraction) contract(ctx context.Context, v *store.Vectors, orbitals, change matrix.Dense, withExchange bool) (coulomb, exchange matrix.Dense, err error) {
	c.coulomb = zeros(v.Functions, v.Functions, c.coulomb.Data)
	o, mixed := orbitals.Rows, change.Rows > 0
	rows, partners, scale := orbitals, orbitals.Clone(), 1.0
	if mixed {
		rows, partners, scale = linalg.Stack(orbitals, change), change.Clone(), 2
	}
	if !withExchange {
		return c.coulomb, matrix.Dense{}, coulombAlone(ctx, v, scale, linalg.Mul(linalg.T, linalg.N, orbitals, partners), c.coulomb)
	}
	if workers := min(par.Workers(), v.Rank()); len(c.shares) != workers {
		c.shares = make([]accumulator, workers)
	}
	par.For(len(c.shares), func(_, i int) { c.shares[i].reset(v, o, mixed) })
	err = v.HalfTransform(ctx, rows, func(worker, _ int, vector []float64, half matrix.Dense) {
		a := &c.shares[worker]
		left := a.left.RowRange(a.waiting, a.waiting+o)
		left.CopyFrom(half.RowRange(0, o))
		if mixed {
			a.right.RowRange(a.waiting, a.waiting+o).CopyFrom(half.RowRange(o, 2*o))
		}
		linalg.Axpy(scale*linalg.Dot(left.Data, partners.Data), vector, a.coulomb)
		if a.waiting += o; a.waiting == a.left.Rows {
			a.flush()
		}
	})
	if err != nil {
		return matrix.Dense{}, matrix.Dense{}, err
	}
	par.For(len(c.shares), func(_, i int) { c.shares[i].flush() })
	sum := c.shares[0]
	for _, a := range c.shares[1:] {
		linalg.Axpy(1, a.coulomb, sum.coulomb)
		linalg.Axpy(1, a.exchange.Data, sum.exchange.Data)
	}
	v.Unpack(sum.coulomb, c.coulomb)
	for i := 0; mixed && i < v.Functions; i++ {
		for j := range i + 1 {
			sum.exchange.Row(i)[j] += sum.exchange.At(j, i)
		}
	}
	linalg.Mirror(sum.exchange)
	return c.coulomb, sum.exchange, nil
}

// coulombAlone sets dst to scale·J[density], which needs no half-transform.
func coulombAlone(ctx context.Context, v *store.Vectors, scale float64, density, dst matrix.Dense) error {
	packed, potential := matrix.New(1, len(v.Pairs)), matrix.New(1, len(v.Pairs))
	for p, pair := range v.Pairs {
		mu, nu := int(pair.Mu), int(pair.Nu)
		if packed.Data[p] = density.At(mu, nu); mu != nu {
			packed.Data[p] += density.At(nu, mu)
		}
	}
	err := v.Blocks(ctx, func(_ int, block matrix.Dense) {
		weights := matrix.New(1, block.Rows)
		par.For(block.Rows, func(_, r int) { weights.Data[r] = linalg.Dot(block.Row(r), packed.Data) })
		linalg.Gemm(linalg.N, linalg.N, scale, weights, block, 1, potential)
	})
	v.Unpack(potential.Data, dst)
	return err
}

// reset prepares for sets of o orbitals. The right factor is the left one unless mixed is set.
func (a *accumulator) reset(v *store.Vectors, o int, mixed bool) {
	n, depth := v.Functions, o*min(max(batchRows/o, 1), v.Rank())
	a.coulomb, a.exchange = zeros(1, len(v.Pairs), a.coulomb).Data, zeros(n, n, a.exchange.Data)
	a.left, a.right, a.waiting = zeros(depth, n, a.left.Data), zeros(0, n, a.right.Data), 0
	if mixed {
		a.right = zeros(depth, n, a.right.Data)
	}
}

func (a *accumulator) flush() {
	left := a.left.RowRange(0, a.waiting)
	if a.right.Rows == 0 {
		linalg.SyrkSerial(linalg.T, 1, left, 1, a.exchange)
	} else {
		linalg.GemmSerial(linalg.T, linalg.N, 1, left, a.right.RowRange(0, a.waiting), 1, a.exchange)
	}
	a.waiting = 0
}

// zeros returns a matrix of zeros, in the given storage if that is large enough.
func zeros(rows, cols int, storage []float64) matrix.Dense {
	if cap(storage) < rows*cols {
		return matrix.New(rows, cols)
	}
	m := matrix.Wrap(rows, cols, storage)
	clear(m.Data)
	return m
}
