package reduced

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/response/terms"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/responsetest"
	"gridbse/matrix"
)

// diagonalTerm is a diagonal matrix that is never assembled.
type diagonalTerm struct {
	terms.Term
	values []float64
}

func (d diagonalTerm) Apply(_ context.Context, alpha float64, x, y matrix.Dense) error {
	for r := range x.Rows {
		floats.AddScaled(y.Row(r), alpha, floats.MulTo(make([]float64, x.Cols), d.values, x.Row(r)))
	}
	return nil
}

func TestIterationFindsTheLeadingEigenpairs(t *testing.T) {
	// A diagonal matrix is as hard as any for a Krylov space of random vectors.
	const n, repeated = smallOrder + 100, 20
	values := make([]float64, n)
	for i := range values {
		values[i] = 2 * math.Pow(-0.85, float64(max(i-repeated, 0)))
	}
	term := diagonalTerm{values: values}
	p := Problem{Gaps: make([]float64, n), Memory: math.MaxInt64}
	cut := func(largest float64) float64 { return 0.01 * largest }
	got := must.Get(p.leading(t.Context(), &p.direct, term, cut))(t)
	compare.Lists(t, "the eigenvalues", got.Values, values[:above(values, 0.02)], 1e-8)
	for k := repeated + 1; k < len(got.Values); k++ {
		if x := math.Abs(got.Vectors.At(k, k)); math.Abs(x-1) > 1e-5 {
			t.Errorf("vector %d has %g on its axis", k, x)
		}
	}
	p.Memory = 1 << 20
	if _, err := p.leading(t.Context(), &p.exchange, term, cut); !errors.Is(err, fault.ErrInput) {
		t.Errorf("error %v without the memory", err)
	}
}

func TestAuxiliaryAssemblesWhatItApplies(t *testing.T) {
	const n = 12
	random := rand.New(rand.NewPCG(1, 0))
	low := terms.LowRank{Values: []float64{2, -1, 0.5}, Vectors: linalg.Random(random, 3, n)}
	block := newBlockTerm(responsetest.Random(1, 4, 1, true).Sum, []int{1, 2, 7, 9}, n)
	f := terms.Operator{Gaps: linalg.Random(random, 1, n).Data}.WithB(-1, low).WithA(-1, block).WithBoth(0.5, low.First(2))
	pairs := []int{0, 2, 3, 9, 11}
	sum, diff, err := response.Submatrices(t.Context(), f, pairs)
	applied := struct{ response.Operator }{f} // hides Assemble
	wantSum, wantDiff, _ := response.Submatrices(t.Context(), applied, pairs)
	must.Succeed(t, err)
	compare.Matrices(t, "A+B", sum, wantSum, 1e-13)
	compare.Matrices(t, "A−B", diff, wantDiff, 1e-13)
}

// With A = I and B = 0 but for one element, the second basis vector's y makes the projected matrix skew.
func TestComplexRootsGiveARealOrthonormalPair(t *testing.T) {
	op := responsetest.Operator{Sum: matrix.New(4, 4), Diff: matrix.New(4, 4)}
	for i := range 4 {
		op.Sum.Set(i, i, 1)
		op.Diff.Set(i, i, 1)
	}
	// x₁ = c·e₀, y₁ = s·e₂ and x₂ = c·e₁, y₂ = s·e₃, and B couples e₀ with e₃.
	c, s := math.Cosh(0.1), math.Sinh(0.1)
	op.Sum.Set(3, 0, 0.2)
	op.Diff.Set(3, 0, -0.2)
	linalg.Mirror(op.Sum)
	linalg.Mirror(op.Diff)
	basis := response.Roots{
		Plus:  matrix.Wrap(2, 4, []float64{c, 0, s, 0, 0, c, 0, s}),
		Minus: matrix.Wrap(2, 4, []float64{c, 0, -s, 0, 0, c, 0, -s}),
	}
	roots, imaginary, err := (&Problem{Operator: op}).Project(t.Context(), basis)
	if err != nil {
		t.Fatal(err)
	}
	mass := c*c + s*s
	if !floats.EqualApprox(roots.Energies, []float64{1 / mass, 1 / mass}, 1e-12) || math.Abs(math.Abs(imaginary[0])-0.2*c*s/mass) > 1e-12 {
		t.Errorf("roots %v with imaginary parts %v", roots.Energies, imaginary)
	}
	if overlap := linalg.Mul(linalg.N, linalg.T, roots.Plus, roots.Minus); !floats.EqualApprox(overlap.Data, []float64{1, 0, 0, 1}, 1e-12) {
		t.Errorf("overlap %v", overlap.Data)
	}
}
