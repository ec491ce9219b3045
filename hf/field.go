package hf

import (
	"context"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// batchRows is the depth at which half-transformed vectors are multiplied into the exchange matrix.
const batchRows = 256

// accumulator is one thread's share of a Coulomb and an exchange matrix.
type accumulator struct {
	coulomb     []float64    // over the pairs
	exchange    matrix.Dense // N × N
	left, right matrix.Dense // half-transformed vectors that wait for their product
	waiting     int          // rows in use
}

// reset prepares for sets of o orbitals. The right factor is the left one unless mixed is set.
func (a *accumulator) reset(v *cholesky.Vectors, o int, mixed bool) {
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

// builder forms the two-electron part of Fock matrices, in the basis functions. It keeps
// its memory between calls, so a result is valid only until the next.
type builder struct {
	shares []accumulator
	out    matrix.Dense
}

// field returns 2J − K for doubly occupied orbitals.
func (b *builder) field(ctx context.Context, v *cholesky.Vectors, orbitals matrix.Dense) (matrix.Dense, error) {
	err := b.contract(ctx, v, orbitals, orbitals.Rows)
	linalg.Mirror(b.out)
	return b.out, err
}

// fieldChange returns the derivative of field when the orbitals move by change.
func (b *builder) fieldChange(ctx context.Context, v *cholesky.Vectors, orbitals, change matrix.Dense) (matrix.Dense, error) {
	err := b.contract(ctx, v, linalg.Stack(orbitals, change), orbitals.Rows)
	addTranspose(b.out, 1)
	return b.out, err
}

// contract sets out to 2J − K for the density leftᵀ·right, where left is the first o of the
// rows and right the last o. If these are the same, only the lower triangle is valid. One
// pass over the vectors gives both J and K.
func (b *builder) contract(ctx context.Context, v *cholesky.Vectors, rows matrix.Dense, o int) error {
	if b.out = zeros(v.Functions, v.Functions, b.out.Data); o == 0 || v.Rank() == 0 {
		return nil
	}
	if len(b.shares) != par.Workers() {
		b.shares = make([]accumulator, par.Workers())
	}
	mixed, partners := rows.Rows > o, rows.RowRange(rows.Rows-o, rows.Rows).Clone()
	par.For(len(b.shares), func(_, i int) { b.shares[i].reset(v, o, mixed) })
	err := v.HalfTransform(ctx, rows, func(worker, r int, half matrix.Dense) {
		a := &b.shares[worker]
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
		return err
	}
	par.For(len(b.shares), func(_, i int) { b.shares[i].flush() })
	for _, a := range b.shares[1:] {
		linalg.Axpy(1, a.coulomb, b.shares[0].coulomb)
	}
	v.Unpack(b.shares[0].coulomb, b.out)
	for _, a := range b.shares {
		linalg.Axpy(-1, a.exchange.Data, b.out.Data)
	}
	return nil
}

// part returns the vectors lo to hi−1, sharing their elements.
func part(v *cholesky.Vectors, lo, hi int) *cholesky.Vectors {
	sub := *v
	sub.L = v.L.RowRange(lo, hi)
	return &sub
}
