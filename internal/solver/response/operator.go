// Package response solves the structured eigenproblem
//
//	(A+B)(x+y) = ω(x−y),  (A−B)(x−y) = ω(x+y)
//
// for symmetric A and B that it knows only through an Operator. This is equation (3.2)
// of the paper in sums and differences.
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
	// AssembleA returns the same rows and columns of A.
	AssembleA(ctx context.Context, indices []int) (matrix.Dense, error)
}

// Splitter is an Operator that can give some vectors to A+B and the others to A−B in one pass.
type Splitter interface {
	// ApplySplit sets the first sums rows of out to (A+B)x and the others to (A−B)x, for the rows x of vectors.
	ApplySplit(ctx context.Context, vectors, out matrix.Dense, sums int) error
}

// applySplit is ApplySplit for any Operator.
func applySplit(ctx context.Context, op Operator, vectors, out matrix.Dense, sums int) error {
	if s, ok := op.(Splitter); ok {
		return s.ApplySplit(ctx, vectors, out, sums)
	}
	err := op.Apply(ctx, vectors.RowRange(0, sums), out.RowRange(0, sums), matrix.Dense{})
	if err != nil || sums == out.Rows {
		return err
	}
	return op.Apply(ctx, vectors.RowRange(sums, out.Rows), matrix.Dense{}, out.RowRange(sums, out.Rows))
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

// blockOfA returns the given rows and columns of A, in a new matrix.
func blockOfA(ctx context.Context, op Operator, indices []int) (matrix.Dense, error) {
	if a, ok := op.(Assembler); ok {
		return a.AssembleA(ctx, indices)
	}
	a, diff, err := Submatrices(ctx, op, indices)
	for i := range diff.Rows {
		halve(a.Row(i), diff.Row(i))
	}
	return a, err
}

// sides returns the number of matrices that a solver works with: A alone, or A+B and A−B.
func sides(tda bool) int {
	if tda {
		return 1
	}
	return 2
}

// number is the bytes of a float64. Sizes in bytes are floats, as they can overflow on 32 bits.
const number = 8.0

// images returns the products of the rows of vectors with A+B and, unless B = 0, with A−B.
func images(ctx context.Context, op Operator, vectors matrix.Dense) (sum, diff matrix.Dense, err error) {
	sum = matrix.New(vectors.Rows, vectors.Cols)
	if !op.TDA() {
		diff = matrix.New(vectors.Rows, vectors.Cols)
	}
	return sum, diff, op.Apply(ctx, vectors, sum, diff)
}
