package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gridbse/internal/testkit/compare"
	"gridbse/matrix"
)

// either returns g as an operand, in float32 if single is set, and a function that
// copies that operand and its frame back into g. The elements of g are rounded to match.
func either(g guarded, single bool) (o operand, back func()) {
	if !single {
		return operandOf(g.Dense), func() {}
	}
	frame := make([]float32, len(g.frame))
	for i, x := range g.frame {
		frame[i] = float32(x)
	}
	back = func() {
		for i, x := range frame {
			g.frame[i] = float64(x)
		}
	}
	back()
	return operandOf(Mat[float32]{g.Rows, g.Cols, frame[cap(g.frame)-cap(g.Data):][:len(g.Data)], g.Stride}), back
}

// checkMixed compares a product with that in float64. The bits of mix say which of a, b
// and c are float32, and whether the arithmetic must be float64.
func checkMixed(t *testing.T, e engine, rng *rand.Rand, mix int, lower bool, m, n, k int) {
	t.Helper()
	p := task{ta: rng.IntN(2) == 0, tb: rng.IntN(2) == 0, lower: lower, double: mix&8 != 0, alpha: -0.75, beta: []float64{0, 1, 0.5}[rng.IntN(3)]}
	random := func(op Op, rows, cols int) guarded {
		rows, cols = op.order(rows, cols)
		return newGuarded(rng, rows, cols)
	}
	a, b, c := random(p.ta, m, k), random(p.tb, k, n), random(N, m, n)
	for i := 0; i < m && p.beta == 0; i++ {
		for j := range n {
			if j <= i || !lower {
				c.Set(i, j, math.NaN())
			}
		}
	}
	var back func()
	p.a, _ = either(a, mix&1 != 0)
	p.b, _ = either(b, mix&2 != 0)
	p.c, back = either(c, mix&4 != 0)
	want, exact := c.Clone(), p
	exact.a, exact.b, exact.c = operandOf(a.Dense), operandOf(b.Dense), operandOf(want)
	serial().multiply(&exact)
	e.multiply(&p)
	back()
	unit := 2e-15
	if p.single() || p.c.single {
		unit = 1e-7
	}
	what := fmt.Sprintf("mix %04b, %d × %d × %d, transposed %v %v, lower %v, beta %g", mix, m, n, k, p.ta, p.tb, lower, p.beta)
	checkClose(t, what, c.Dense, want, unit*float64(k+2))
	c.checkFrame(t, what)
}

func TestSingleGemmAtEveryTileEdge(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for n := range 131 {
			for m := range 8 {
				checkMixed(t, e, rng, 7, false, m, n, rng.IntN(19))
			}
			checkMixed(t, e, rng, 7, true, n, n, rng.IntN(9))
		}
	})
}

func TestEveryMixOfPrecisions(t *testing.T) {
	shapes := [][3]int{{5, 7, 0}, {151, 263, 59}, {1, 500, 601}, {7, 1031, 90}, {803, 3, 70}, {29, 29, 5003}, {397, 397, 41}, {21, 114, 114}, {160, 70, 530}}
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, s := range shapes {
			for _, mix := range []int{1, 2, 3, 4, 5, 6, 7, 7, 7, 8 + 3, 8 + 7} {
				checkMixed(t, e, rng, mix, s[0] == s[1], s[0], s[1], s[2])
			}
		}
	})
}

func TestProductsOnManyThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, s := range [][3]int{{450, 450, 300}, {700, 40, 900}, {30, 30, 20000}, {150, 150, 3000}, {700, 700, 200}} {
		for i, workers := range []int{128, 7, 32, 13} {
			mix := []int{0, 1, 3, 7}[i]
			checkMixed(t, engine{serial().kernels, workers}, rng, mix, s[0] == s[1], s[0], s[1], s[2])
		}
	}
}

// A sum of 2²⁰ terms in float32 alone would be off by a part in 10⁴ or more.
func TestLongSumsAreKeptInFloat64(t *testing.T) {
	const k, x = 1 << 20, float32(0.1)
	a := New[float32](2, k)
	for i := range a.Data {
		a.Data[i] = x
	}
	want := k * float64(x) * float64(x)
	for name, got := range map[string]float64{"Mul": Mul(N, T, a, a).At(1, 0), "Dot": Dot(a.Row(0), a.Row(1))} {
		if !(math.Abs(got/want-1) < 2e-5) {
			t.Errorf("%s gives %g, want %g", name, got, want)
		}
	}
}

func TestCopiesBetweenPrecisions(t *testing.T) {
	sizes := []int{0, 3, 8, 21, 270}
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, m := range sizes {
			for _, n := range sizes {
				for mix := range 8 {
					op, src := Op(mix&4 != 0), newGuarded(rng, m, n)
					either(src, true)
					want := applied(op, src.Dense)
					dst := newGuarded(rng, want.Rows, want.Cols)
					from, _ := either(src, mix&1 != 0)
					to, back := either(dst, mix&2 != 0)
					if op {
						e.transpose(to, from)
					} else {
						e.convert(to, from)
					}
					back()
					checkClose(t, fmt.Sprint("mix ", mix), dst.Dense, want, 0)
					dst.checkFrame(t, "copy")
				}
			}
		}
	})
}

func TestSolvesInFloat32(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	l := randomDefinite(rng, 20)
	Cholesky(l)
	for op, solve := range map[Op]func(Op, matrix.Dense, Mat[float32]){N: SolveLeft[float32, Mat[float32]], T: SolveRight[float32, Mat[float32]]} {
		b := As[float32](randomOperand(rng, op, 20, 1600))
		want := AsDense(b)
		serial().solve(op, l, op, want)
		solve(N, l, b)
		checkClose(t, "solution", AsDense(b), AsDense(As[float32](want)), 1e-7)
	}
}

func TestWidenedDotAndAxpy(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for n := 1; n < 80; n++ {
			x, y := newGuarded(rng, 1, n), newGuarded(rng, 1, n)
			narrow, _ := either(x, true)
			compare.Near(t, "dot", dotDouble(e.level, narrow.data32, y.Data), dotGo(x.Data, y.Data), 1e-14)
			want := y.Clone()
			axpyGo(0.3, x.Data, want.Data)
			axpyDouble(e.level, 0.3, narrow.data32, y.Data)
			checkClose(t, "axpy", y.Dense, want, 1e-15)
			y.checkFrame(t, "axpy")
		}
	})
}

func TestAddSquares(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for n := 1; n < 40; n++ {
			a, sums := newGuarded(rng, 3, n), newGuarded(rng, 1, n)
			narrow, _ := either(a, true)
			want := sums.Clone()
			for i := range a.Rows {
				for j, x := range a.Row(i) {
					want.Data[j] += (0.5 - 2) * x * x
				}
			}
			addSquares(e, 0.5, Mat[float64](a.Dense), sums.Row(0))
			addSquares(e, -2, typed[float32](&narrow), sums.Row(0))
			checkClose(t, "squares", sums.Dense, want, 1e-14)
			sums.checkFrame(t, "squares")
		}
	})
}
