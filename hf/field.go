package hf

import (
	"context"

	"gridbse/cholesky"
	"gridbse/internal/linalg"
	"gridbse/internal/par"
	"gridbse/matrix"
)

// batchRows is the depth at which half-transformed vectors are multiplied into the exchange matrix.
const batchRows = 384

// accumulator is one thread's share of a Coulomb and an exchange matrix.
type accumulator struct {
	coulomb     []float64    // over the pairs
	exchange    matrix.Dense // N × N
	left, right matrix.Dense // half-transformed vectors that wait for their product
	waiting     int          // rows in use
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

// field returns the two-electron part of the Fock matrix, 2J − K, in the basis
// functions, for doubly occupied orbitals.
func field(ctx context.Context, v *cholesky.Vectors, orbitals matrix.Dense) (matrix.Dense, error) {
	return contract(ctx, v, orbitals, orbitals.Rows)
}

// fieldChange returns the derivative of field when the orbitals move by change.
func fieldChange(ctx context.Context, v *cholesky.Vectors, orbitals, change matrix.Dense) (matrix.Dense, error) {
	return contract(ctx, v, linalg.Stack(orbitals, change), orbitals.Rows)
}

// contract is field if rows holds o orbitals, and fieldChange if it holds o more.
// One pass over the vectors gives both J and K.
func contract(ctx context.Context, v *cholesky.Vectors, rows matrix.Dense, o int) (matrix.Dense, error) {
	n, mixed := v.Functions, rows.Rows > o
	if o == 0 {
		return matrix.New(n, n), nil
	}
	partners := rows.RowRange(rows.Rows-o, rows.Rows).Clone()
	shares := make([]*accumulator, par.Workers())
	err := v.HalfTransform(ctx, rows, func(worker, r int, half matrix.Dense) {
		a := shares[worker]
		if a == nil {
			depth := o * min(max(batchRows/o, 1), v.Rank())
			a = &accumulator{coulomb: make([]float64, len(v.Pairs)), exchange: matrix.New(n, n), left: matrix.New(depth, n)}
			if mixed {
				a.right = matrix.New(depth, n)
			}
			shares[worker] = a
		}
		left := a.left.RowRange(a.waiting, a.waiting+o)
		left.CopyFrom(half.RowRange(0, o))
		if mixed {
			a.right.RowRange(a.waiting, a.waiting+o).CopyFrom(half.RowRange(o, 2*o))
		}
		linalg.Axpy(2*linalg.Dot(left.Data, partners.Data), v.L.Row(r), a.coulomb)
		if a.waiting += o; a.waiting == a.left.Rows {
			a.flush()
		}
	})
	if err != nil {
		return matrix.Dense{}, err
	}
	par.For(len(shares), func(_, i int) {
		if a := shares[i]; a != nil && a.waiting > 0 {
			a.flush()
		}
	})
	return gather(v, shares, mixed), nil
}

// gather adds up the threads' shares.
func gather(v *cholesky.Vectors, shares []*accumulator, mixed bool) matrix.Dense {
	g, coulomb := matrix.New(v.Functions, v.Functions), make([]float64, len(v.Pairs))
	for _, a := range shares {
		if a != nil {
			linalg.Axpy(1, a.coulomb, coulomb)
		}
	}
	v.Unpack(coulomb, g)
	for _, a := range shares {
		if a != nil {
			linalg.Axpy(-1, a.exchange.Data, g.Data)
		}
	}
	if mixed {
		return plusTranspose(g, 1)
	}
	linalg.Mirror(g)
	return g
}

// part returns the vectors lo to hi−1, sharing their elements.
func part(v *cholesky.Vectors, lo, hi int) *cholesky.Vectors {
	sub := *v
	sub.L = v.L.RowRange(lo, hi)
	return &sub
}
