// Package responsetest makes seeded random operators for tests of solvers.
package responsetest

import (
	"context"
	"math"
	"math/rand/v2"

	"gridbse/internal/linalg"
	"gridbse/matrix"
)

// Operator is a response.Operator that holds its matrices. Diff has no rows if B = 0.
type Operator struct{ Sum, Diff matrix.Dense }

// Random returns a stable operator of order n that resembles a molecule's: the
// diagonal of A rises from 0.3 to 3.3, and the rest has a norm of about 0.15.
// Two indices are coupled only if they are equal modulo blocks, as by a symmetry.
func Random(seed uint64, n, blocks int, tda bool) Operator {
	random := rand.New(rand.NewPCG(seed, 0))
	op := Operator{Sum: matrix.New(n, n)}
	if !tda {
		op.Diff = matrix.New(n, n)
	}
	spread := 0.05 / math.Sqrt(float64(n/blocks))
	for i := range n {
		for j := i % blocks; j <= i; j += blocks {
			a, b := spread*random.NormFloat64(), spread*random.NormFloat64()
			if i == j {
				a += 0.3 + 3*float64(i)/float64(n)
			}
			op.Sum.Set(i, j, a+b)
			if !tda {
				op.Diff.Set(i, j, a-b)
			}
		}
	}
	linalg.Mirror(op.Sum)
	linalg.Mirror(op.Diff)
	return op
}

// Dim returns the order of the matrices.
func (o Operator) Dim() int { return o.Sum.Rows }

// TDA reports whether B = 0.
func (o Operator) TDA() bool { return o.Diff.Rows == 0 }

func (o Operator) diff() matrix.Dense {
	if o.TDA() {
		return o.Sum
	}
	return o.Diff
}

// Diagonal returns the diagonal of A.
func (o Operator) Diagonal() []float64 {
	diagonal := make([]float64, o.Dim())
	for i := range diagonal {
		diagonal[i] = (o.Sum.At(i, i) + o.diff().At(i, i)) / 2
	}
	return diagonal
}

// Apply multiplies the rows of vectors by A+B and A−B.
func (o Operator) Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error {
	if sum.Rows > 0 {
		linalg.Gemm(linalg.N, linalg.N, 1, vectors, o.Sum, 0, sum)
	}
	if diff.Rows > 0 {
		linalg.Gemm(linalg.N, linalg.N, 1, vectors, o.diff(), 0, diff)
	}
	return ctx.Err()
}
