package linalg

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gridbse/matrix"
)

func symmetric(n int, element func(i, j int) float64) matrix.Dense {
	a := matrix.New(n, n)
	for i := range n {
		for j := range i + 1 {
			a.Set(i, j, element(i, j))
		}
	}
	Mirror(a)
	return a
}

func banded(n int, diagonal, off func(i int) float64) matrix.Dense {
	return symmetric(n, func(i, j int) float64 {
		switch i - j {
		case 0:
			return diagonal(i)
		case 1:
			return off(i)
		}
		return 0
	})
}

func constant(x float64) func(int) float64 { return func(int) float64 { return x } }

// withSpectrum hides given eigenvalues behind random reflections.
func withSpectrum(rng *rand.Rand, n int, value func(i int) float64) matrix.Dense {
	a := banded(n, value, constant(0))
	for range 4 {
		v := randomOperand(rng, N, 1, n)
		beta := -2 / Dot(v.Data, v.Data)
		Gemm(T, N, beta, v, Mul(N, N, v, a), 1, a)
		Gemm(N, N, beta, Mul(N, T, a, v), v, 1, a)
	}
	Mirror(a)
	return a
}

// hardMatrices are the spectra on which eigensolvers go wrong.
func hardMatrices(rng *rand.Rand, n int) map[string]matrix.Dense {
	random := func(scale float64) matrix.Dense {
		return symmetric(n, func(_, _ int) float64 { return scale * rng.NormFloat64() })
	}
	return map[string]matrix.Dense{
		"random": random(1), "huge": random(1e300), "tiny": random(1e-300), "zero": random(0),
		"identity":   banded(n, constant(1), constant(0)),
		"ones":       symmetric(n, func(_, _ int) float64 { return 1 }),
		"Hilbert":    symmetric(n, func(i, j int) float64 { return 1 / float64(i+j+1) }),
		"graded":     symmetric(n, func(i, j int) float64 { return rng.NormFloat64() * math.Pow(0.3, float64(i+j)) }),
		"Laplacian":  banded(n, constant(2), constant(-1)),
		"weak":       banded(n, constant(1), func(int) float64 { return math.Pow(10, -17*rng.Float64()) }),
		"degenerate": withSpectrum(rng, n, func(i int) float64 { return float64(i%3 - 1) }),
		"clustered":  withSpectrum(rng, n, func(i int) float64 { return 1 + 1e-14*float64(i) }),
		"geometric":  withSpectrum(rng, n, func(i int) float64 { return math.Pow(-0.7, float64(i)) }),
		"glued Wilkinson": banded(n, func(i int) float64 { return math.Abs(float64(i%21 - 10)) },
			func(i int) float64 { return max(1e-8, min(1, float64(i%21))) }),
	}
}

// checkEigenpairs checks order, residuals and orthonormality, and returns the tolerance of a value.
func checkEigenpairs(t *testing.T, what string, a matrix.Dense, values []float64, vectors matrix.Dense) float64 {
	t.Helper()
	norm := 0.0
	for i := range a.Rows {
		sum := 0.0
		for _, x := range a.Row(i) {
			sum += math.Abs(x)
		}
		norm = max(norm, sum)
	}
	if !slices.IsSorted(values) {
		t.Fatalf("%s: values out of order", what)
	}
	scaled, tolerance := vectors.Clone(), (20+float64(a.Rows)/4)*epsilon
	for i, x := range values {
		scaleGo(x, scaled.Row(i))
	}
	checkClose(t, what+": residual", Mul(N, N, vectors, a), scaled, tolerance*norm)
	checkClose(t, what+": overlap", Mul(N, T, vectors, vectors), banded(len(values), constant(1), constant(0)), tolerance)
	return tolerance * norm
}

func checkHardMatrices(t *testing.T, e engine, rng *rand.Rand, n int) {
	for name, a := range hardMatrices(rng, n) {
		what := fmt.Sprint(name, " of order ", n)
		lower := lowerOnly(rand.New(rand.NewPCG(1, 1)), a).Dense
		values, vectors, err := e.eigh(t.Context(), lower, n)
		if err != nil || len(values) != n {
			t.Fatalf("%s: %d values, %v", what, len(values), err)
		}
		tolerance := checkEigenpairs(t, what, a, values, vectors)
		only, err := EigenValues(lower)
		if err != nil {
			t.Fatal(what, err)
		}
		checkClose(t, what+": values alone", matrix.Wrap(1, n, only), matrix.Wrap(1, n, values), tolerance)
		lowest, vectors, err := e.eigh(t.Context(), lower, n/3)
		if err != nil || !slices.Equal(lowest, values[:n/3]) {
			t.Fatalf("%s: the lowest values differ, %v", what, err)
		}
		checkEigenpairs(t, what+", lowest", a, lowest, vectors)
	}
}

func TestEigh(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, n := range []int{0, 1, 2, 3, 4, 5, 9, 26, 63, 131} {
			checkHardMatrices(t, e, rng, n)
		}
	})
}

func TestEighInParallel(t *testing.T) {
	a := randomDefinite(rand.New(rand.NewPCG(3, 4)), 903)
	e := parallel()
	e.workers = 3
	values, vectors, err := e.eigh(t.Context(), a, a.Rows)
	if err != nil {
		t.Fatal(err)
	}
	checkEigenpairs(t, "large", a, values, vectors)
}

func TestEighRefusesWhatIsNotFinite(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1)} {
		a := matrix.New(3, 3)
		a.Set(2, 1, x)
		if _, _, err := Eigh(a); err == nil {
			t.Errorf("accepted %g", x)
		}
	}
}

func TestEighGivesUpWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := EighContext(ctx, randomDefinite(rand.New(rand.NewPCG(1, 2)), 30)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
