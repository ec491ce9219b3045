// Package response solves the structured eigenproblem
//
//	(A+B)(x+y) = ω(x−y),  (A−B)(x−y) = ω(x+y)
//
// for symmetric A and B that it knows only through an Operator.
package response

import (
	"context"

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
