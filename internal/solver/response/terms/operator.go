// Package terms is the response operator whose A and B are lists of symmetric terms.
package terms

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Term is a symmetric matrix over the pairs.
type Term interface {
	// Apply adds alpha times the product with each row of x to the row of y.
	Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error
	// AddTo adds alpha times the rows and columns of the given ascending pairs to the
	// lower triangle of out. It may change the upper one in any way.
	AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error
}

// WithDiagonal is a Term that can be part of A, whose diagonal the preconditioners need.
type WithDiagonal interface {
	Term
	Diagonal() []float64
}

type weighted struct {
	Term
	weight float64
}

// Operator is A = diag(Gaps) + its terms, and B = its terms. A term that stands in both
// is absent from A−B, and one that stands in either alone serves A+B and A−B alike, so a
// product takes each term once. The With methods return a copy with one more term.
type Operator struct {
	Gaps []float64
	NoB  bool // the Tamm-Dancoff approximation, equation (3.9) of the paper

	ofA, ofB, ofBoth []weighted
	diagonal         []float64 // of the terms of A; nil if there are none
}

// WithA adds weight·t to A.
func (o Operator) WithA(weight float64, t WithDiagonal) Operator {
	o.ofA, o.diagonal = extended(o.ofA, weight, t), o.diagonalWith(weight, t)
	return o
}

// WithB adds weight·t to B, unless B = 0.
func (o Operator) WithB(weight float64, t Term) Operator {
	if !o.NoB {
		o.ofB = extended(o.ofB, weight, t)
	}
	return o
}

// WithBoth adds weight·t to A and, unless B = 0, to B.
func (o Operator) WithBoth(weight float64, t WithDiagonal) Operator {
	if o.NoB {
		return o.WithA(weight, t)
	}
	o.ofBoth, o.diagonal = extended(o.ofBoth, weight, t), o.diagonalWith(weight, t)
	return o
}

func extended(list []weighted, weight float64, t Term) []weighted {
	if weight == 0 {
		return list
	}
	return append(slices.Clip(list), weighted{t, weight})
}

func (o Operator) diagonalWith(weight float64, t WithDiagonal) []float64 {
	diagonal := make([]float64, o.Dim())
	copy(diagonal, o.diagonal)
	linalg.Axpy(weight, t.Diagonal(), diagonal)
	return diagonal
}

// Dim returns the order of A and B.
func (o Operator) Dim() int { return len(o.Gaps) }

// TDA reports whether B = 0.
func (o Operator) TDA() bool { return o.NoB }

// Diagonal returns the diagonal of A.
func (o Operator) Diagonal() []float64 {
	diagonal := slices.Clone(o.Gaps)
	if o.diagonal != nil {
		floats.Add(diagonal, o.diagonal)
	}
	return diagonal
}

// Apply multiplies the rows of vectors by A+B and A−B. A result with no rows is not wanted.
func (o Operator) Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error {
	switch {
	case sum.Rows == 0:
		return o.ApplySplit(ctx, vectors.RowRange(0, diff.Rows), diff, 0)
	case diff.Rows == 0:
		return o.ApplySplit(ctx, vectors, sum, sum.Rows)
	}
	if err := o.applyOwnOfA(ctx, vectors, sum); err != nil {
		return err
	}
	diff.Zero()
	if err := apply(ctx, o.ofB, 1, vectors, diff); err != nil {
		return err
	}
	sumAndDifference(sum, diff)
	return apply(ctx, o.ofBoth, 2, vectors, sum)
}

// ApplySplit sets the first sums rows of out to (A+B)x and the others to (A−B)x, for the rows x of vectors.
func (o Operator) ApplySplit(ctx context.Context, vectors, out matrix.Dense, sums int) error {
	if err := o.applyOwnOfA(ctx, vectors, out); err != nil {
		return err
	}
	signed := vectors
	if sums < vectors.Rows && len(o.ofB) > 0 {
		signed = vectors.Clone()
		floats.Scale(-1, signed.RowRange(sums, signed.Rows).Data)
	}
	if err := apply(ctx, o.ofB, 1, signed, out); err != nil {
		return err
	}
	return apply(ctx, o.ofBoth, 2, vectors.RowRange(0, sums), out.RowRange(0, sums))
}

// applyOwnOfA sets y to the products with the part of A that B does not share.
func (o Operator) applyOwnOfA(ctx context.Context, x, y matrix.Dense) error {
	par.For(x.Rows, func(_, r int) { floats.MulTo(y.Row(r), o.Gaps, x.Row(r)) })
	return apply(ctx, o.ofA, 1, x, y)
}

func apply(ctx context.Context, list []weighted, alpha float64, x, y matrix.Dense) error {
	if x.Rows == 0 {
		return nil
	}
	for _, t := range list {
		if err := t.Apply(ctx, alpha*t.weight, x, y); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// sumAndDifference turns a and b into a+b and a−b.
func sumAndDifference(a, b matrix.Dense) {
	par.For(a.Rows, func(_, r int) {
		x, y := a.Row(r), b.Row(r)
		for k := range x {
			x[k], y[k] = x[k]+y[k], x[k]-y[k]
		}
	})
}
