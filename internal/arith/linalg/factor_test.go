package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gridbse/matrix"
)

// lowerOnly returns a copy of a with NaN above the diagonal.
func lowerOnly(rng *rand.Rand, a matrix.Dense) guarded {
	g := newGuarded(rng, a.Rows, a.Cols)
	g.CopyFrom(a)
	fillUpper(g.Dense, math.NaN())
	return g
}

func fillUpper(a matrix.Dense, x float64) {
	for i := range a.Rows {
		for j := i + 1; j < a.Cols; j++ {
			a.Set(i, j, x)
		}
	}
}

func randomDefinite(rng *rand.Rand, n int) matrix.Dense {
	x := randomOperand(rng, N, n, n)
	a := Mul(N, T, x, x)
	for i := range n {
		a.Set(i, i, a.At(i, i)+float64(n)/10)
	}
	return a
}

func TestCholeskyAndSolves(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, n := range []int{0, 1, 2, 7, 16, 17, 45, 193, 301} {
			a := randomDefinite(rng, n)
			g := lowerOnly(rng, a)
			if !e.cholesky(g.Dense) || n > 1 && !math.IsNaN(g.At(n-2, n-1)) {
				t.Fatalf("order %d: refused, or the upper triangle was written", n)
			}
			l := g.Clone()
			fillUpper(l, 0)
			checkClose(t, fmt.Sprint("LLᵀ of order ", n), Mul(N, T, l, l), a, 1e-12)
			for _, sides := range []int{0, 1, 37, 101, 200 * e.workers} {
				for ops := range 4 {
					op, tb := Op(ops&1 != 0), Op(ops&2 != 0)
					rows, cols := tb.order(n, sides)
					b := newGuarded(rng, rows, cols)
					want := applied(tb, b.Clone())
					e.solve(op, g.Dense, tb, b.Dense)
					what := fmt.Sprint("solve ", n, sides, op, tb)
					checkClose(t, what, Mul(op, tb, l, b.Dense), want, 1e-13)
					b.checkFrame(t, what)
				}
			}
			fillUpper(g.Dense, 0)
			g.checkFrame(t, "Cholesky")
		}
	})
}

func TestSolveSides(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	l, b := randomDefinite(rng, 9), randomOperand(rng, N, 9, 9)
	fillUpper(l, 0)
	for _, op := range []Op{N, T} {
		left, right := b.Clone(), b.Clone()
		SolveLeft(op, l, left)
		SolveRight(op, l, right)
		checkClose(t, "left", Mul(op, N, l, left), b, 1e-14)
		checkClose(t, "right", Mul(N, op, right, l), b, 1e-14)
	}
}

func TestCholeskyRefuses(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, x := range []float64{-1, 0, math.NaN(), math.Inf(1)} {
		for _, at := range [][2]int{{0, 0}, {30, 30}, {49, 49}} {
			a := randomDefinite(rng, 50)
			if a.Set(at[0], at[1], x); Cholesky(a) {
				t.Errorf("accepted %g at %v", x, at)
			}
		}
	}
}

func TestPivotedCholesky(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, c := range []struct {
			n, rank int
			decay   float64
		}{{0, 0, 1}, {1, 1, 1}, {9, 0, 1}, {40, 13, 1}, {211, 211, 1}, {300, 170, 0.9}} {
			x := randomOperand(rng, N, c.rank, c.n)
			for i := range c.rank {
				scaleGo(math.Pow(c.decay, float64(i)), x.Row(i))
			}
			const tolerance = 1e-9
			a := Mul(T, N, x, x)
			f, pivots := e.pivotedCholesky(lowerOnly(rng, a).Dense, tolerance)
			checkClose(t, fmt.Sprint(c), Mul(T, N, f, f), a, 1.001*tolerance)
			if f.Rows != len(pivots) || c.decay == 1 && f.Rows != c.rank || c.decay < 1 && f.Rows > 125 {
				t.Errorf("%v: rank %d with %d pivots", c, f.Rows, len(pivots))
			}
			for i := range pivots {
				for _, p := range pivots[:i] {
					if f.At(i, p) != 0 {
						t.Fatalf("%v: row %d is not zero at an earlier pivot", c, i)
					}
				}
			}
		}
	})
}
