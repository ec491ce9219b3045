package davidson_test

import (
	"math/rand/v2"
	"testing"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/davidson"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

func TestLowestModesOfAnIndefiniteMatrix(t *testing.T) {
	for _, n := range []int{2, 5, 150} {
		random := rand.New(rand.NewPCG(1, 2))
		m, diagonal := linalg.Random(random, n, n), make([]float64, n)
		linalg.Mirror(m)
		for i := range diagonal {
			diagonal[i] = 10 + 3*float64(i)
			m.Row(i)[i] += diagonal[i] - 15
		}
		p := davidson.Problem{
			Apply: func(x, image []float64) error {
				for i := range image {
					image[i] = linalg.Dot(m.Row(i), x)
				}
				return nil
			},
			Diagonal: diagonal, Products: 120, Settled: func(_, residual float64) bool { return residual < 1e-5 },
		}
		modes, want := must.Get(davidson.Lowest(p, linalg.Random(random, 3, n)))(t), must.Get(linalg.EigenValues(m))(t)
		compare.Lists(t, "eigenvalues", modes.Values, want[:min(n, 3)], 1e-8)
		p.Products = 4
		if cut := must.Get(davidson.Lowest(p, linalg.Random(random, 3, n)))(t); !modes.Settled || want[0] > 0 || n > 5 && cut.Settled {
			t.Errorf("order %d: settled %v, and with four products %v; lowest %g", n, modes.Settled, cut.Settled, want[0])
		}
	}
}
