package diis_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/solver/diis"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

// iterate takes steps of x ← Ax + b, which alone would diverge, with A = diag(−2, 0.5, 3).
func iterate(t *testing.T, s *diis.Subspace, x, b []float64, steps int) {
	for range steps {
		next := floats.MulTo(make([]float64, 3), []float64{-2, 0.5, 3}, x)
		floats.Add(next, b)
		s.Add(next, floats.SubTo(make([]float64, 3), next, x))
		must.Succeed(t, s.Extrapolate(x))
	}
}

func TestSolvesALinearProblem(t *testing.T) {
	for _, steps := range []int{4, 12} { // the second goes on past the solution and the capacity
		x := make([]float64, 3)
		iterate(t, diis.New(5), x, []float64{3, 1, -6}, steps)
		compare.Lists(t, "fixed point", x, []float64{1, 2, 3}, 1e-9)
	}
}

func TestRevisedIteratesSolveTheNewProblem(t *testing.T) {
	s, x, change, ages := diis.New(5), make([]float64, 3), []float64{3, 0, 0}, []float64{}
	iterate(t, s, x, []float64{3, 1, -6}, 4)
	s.Revise(func(age int, value, residual []float64) {
		floats.Add(value, change)
		floats.Add(residual, change)
		ages = append(ages, float64(age))
	})
	must.Succeed(t, s.Extrapolate(x))
	compare.Lists(t, "fixed point", x, []float64{2, 2, 3}, 1e-9)
	compare.Lists(t, "ages", ages, []float64{3, 2, 1, 0}, 0)
}
