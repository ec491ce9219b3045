package gw

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/testkit/compare"
	"gridbse/matrix"
)

// allRoots returns every root of ω = Σ(ω) with its weight, from the eigenvectors of the
// matrix that couples the orbital to each pole.
func allRoots(t *testing.T, sigma selfEnergy) (roots, weights []float64) {
	arrow := matrix.New(len(sigma)+1, len(sigma)+1)
	for i, p := range sigma {
		arrow.Set(i+1, 0, math.Sqrt(p.strength))
		arrow.Set(i+1, i+1, p.place)
	}
	roots, vectors, err := linalg.Eigh(arrow)
	if err != nil {
		t.Fatal(err)
	}
	for k := range roots {
		weights = append(weights, vectors.At(k, 0)*vectors.At(k, 0))
	}
	return roots, weights
}

func TestSolveFindsTheStrongestRootOrPeak(t *testing.T) {
	random, kinds := rand.New(rand.NewPCG(5, 6)), map[bool]int{}
	for trial := range 60 {
		var sigma selfEnergy
		scale := math.Pow(10, -2-3*random.Float64())
		for place := -1.5; place < 1; place += 0.04 * random.ExpFloat64() {
			sigma = append(sigma, pole{place, scale * math.Pow(random.NormFloat64(), 2)})
		}
		got := sigma.solve(interval{math.Inf(-1), math.Inf(1)})
		roots, weights := allRoots(t, sigma)
		kinds[got.sharp]++
		if k := floats.MaxIdx(weights); got.sharp {
			if math.Abs(got.shift-roots[k]) > 1e-9 || math.Abs(got.weight-weights[k]) > 1e-6 {
				t.Errorf("trial %d: got %+v, want root %g of weight %g", trial, got, roots[k], weights[k])
			}
			continue
		}
		for _, root := range roots {
			if height := sigma.height(root, width); height > 1.02*got.weight {
				t.Errorf("trial %d: got %+v, but the height at %g is %g", trial, got, root, height)
			}
		}
	}
	if kinds[true] < 5 || kinds[false] < 5 {
		t.Errorf("the trials do not cover both kinds: %v", kinds)
	}
}

func TestHistogramKeepsTheSelfEnergy(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var (
		sum                  histogram
		exact                selfEnergy
		energies, amplitudes []float64
	)
	for range 20000 {
		energies, amplitudes = append(energies, 0.1*math.Exp(12*random.Float64())), append(amplitudes, 0.005*random.NormFloat64())
	}
	for _, sign := range []float64{-1, 1} {
		enter(&sum, -0.02, floats.ScaleTo(make([]float64, len(energies)), sign, energies), amplitudes)
		for s, energy := range energies {
			exact = append(exact, pole{0.02 + sign*energy, amplitudes[s] * amplitudes[s]})
		}
	}
	compare.Near(t, "Σ(0)", real(sum.poles(new([2 * binsOnSide]pole)).at(0, 0)), real(exact.at(0, 0)), 2e-6)
}
