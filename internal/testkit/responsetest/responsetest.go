// Package responsetest makes seeded random operators for tests of solvers.
package responsetest

import (
	"math"
	"math/rand/v2"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/response/assembled"
	"gridbse/matrix"
)

// Operator is an operator whose matrices a test may change.
type Operator = assembled.Operator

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
