// Package response solves the structured eigenproblem
//
//	(A+B)(x+y) = ω(x−y),  (A−B)(x−y) = ω(x+y)
//
// for symmetric A and B that it knows only through an Operator.
package response

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Operator multiplies vectors by A+B and A−B.
type Operator interface {
	// Dim returns the order of A and B.
	Dim() int
	// TDA reports whether B = 0.
	TDA() bool
	// Diagonal returns the diagonal of A, or an approximation fit for a preconditioner.
	Diagonal() []float64
	// Apply sets each row of sum to (A+B)x and of diff to (A−B)x, for the rows x
	// of vectors. A result with no rows is not wanted.
	Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error
}

// Assembler is an Operator that has a cheaper way to its elements than products with unit vectors.
type Assembler interface {
	// Assemble returns what Submatrices does.
	Assemble(ctx context.Context, indices []int) (sum, diff matrix.Dense, err error)
}

// Submatrices returns the given rows and columns of A+B and A−B, in new matrices.
// The indices ascend; nil stands for all. If B = 0, diff has no rows.
func Submatrices(ctx context.Context, op Operator, indices []int) (sum, diff matrix.Dense, err error) {
	if indices == nil {
		indices = make([]int, op.Dim())
		for i := range indices {
			indices[i] = i
		}
	}
	if a, ok := op.(Assembler); ok {
		return a.Assemble(ctx, indices)
	}
	units := matrix.New(len(indices), op.Dim())
	for k, i := range indices {
		units.Set(k, i, 1)
	}
	sum, diff, err = images(ctx, op, units)
	return linalg.Columns(sum, indices), linalg.Columns(diff, indices), err
}

// images returns the products of the rows of vectors with A+B and, unless B = 0, with A−B.
func images(ctx context.Context, op Operator, vectors matrix.Dense) (sum, diff matrix.Dense, err error) {
	sum = matrix.New(vectors.Rows, vectors.Cols)
	if !op.TDA() {
		diff = matrix.New(vectors.Rows, vectors.Cols)
	}
	return sum, diff, op.Apply(ctx, vectors, sum, diff)
}
