package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"gridbse/matrix"
)

func TestInertia(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, n := range []int{0, 2, 3, 5, 48, 49, 50, 131} {
			// A zero diagonal forces pivots of order two, and a large one those of order one.
			for _, diagonal := range []float64{0, 1, 30} {
				a := symmetric(n, func(i, j int) float64 {
					if i == j {
						return diagonal * rng.NormFloat64()
					}
					return rng.NormFloat64()
				})
				what := fmt.Sprint("order ", n, ", diagonal ", diagonal)
				values, err := EigenValues(a)
				if err != nil {
					t.Fatal(err)
				}
				f, err := e.inertia(lowerOnly(rng, a).Dense)
				if want := sort.SearchFloat64s(values, 0); err != nil || f.Negative != want {
					t.Fatalf("%s: %+v, %v; want %d negative", what, f, err, want)
				}
				b := randomOperand(rng, N, 3, n)
				x := b.Clone()
				f.Solve(x)
				checkClose(t, what, Mul(N, N, x, a), b, 1e-13*(1+math.Sqrt(Dot(x.Data, x.Data))))
			}
		}
	})
}

func TestInertiaRefuses(t *testing.T) {
	for _, data := range [][]float64{{0, 0, 0, 0}, {1, 0, 1, 1}, {1, 0, math.NaN(), 1}, {1, 0, math.Inf(1), 1}, {math.Inf(1), 0, 0, 1}} {
		if _, err := Inertia(matrix.Wrap(2, 2, data)); err == nil {
			t.Errorf("accepted %v", data)
		}
	}
}
