package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/matrix"
)

func checkProduct(t *testing.T, e engine, rng *rand.Rand, ta, tb Op, lower bool, m, n, k int) {
	t.Helper()
	random := func(op Op, rows, cols int) matrix.Dense {
		rows, cols = op.order(rows, cols)
		return newGuarded(rng, rows, cols).Dense
	}
	a, b, c := random(ta, m, k), random(tb, k, n), newGuarded(rng, m, n)
	alpha, beta := []float64{1, -0.7}[rng.IntN(2)], []float64{0, 1, 0.3}[rng.IntN(3)]
	want, rows, cols := c.Clone(), applied(ta, a), applied(!tb, b)
	for i := range m {
		for j := 0; j < n && (!lower || j <= i); j++ {
			want.Set(i, j, alpha*floats.Dot(rows.Row(i), cols.Row(j))+beta*c.At(i, j))
			if beta == 0 {
				c.Set(i, j, math.NaN())
			}
		}
	}
	e.multiply(&task{ta: ta, tb: tb, lower: lower, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c.Dense)})
	what := fmt.Sprintf("%d × %d × %d, transposed %v %v, lower %v, beta %g", m, n, k, ta, tb, lower, beta)
	checkClose(t, what, c.Dense, want, 2e-15*float64(k+1))
	c.checkFrame(t, what)
}

func TestGemmAtEveryTileEdge(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for m := range 14 {
			for n := range 67 {
				checkProduct(t, e, rng, rng.IntN(2) == 0, rng.IntN(2) == 0, false, m, n, rng.IntN(19))
			}
		}
		for n := range 75 {
			checkProduct(t, e, rng, rng.IntN(2) == 0, rng.IntN(2) == 0, true, n, n, rng.IntN(19))
		}
	})
}

func TestGemmAcrossBlocks(t *testing.T) {
	shapes := [][3]int{
		{151, 263, 259}, {1, 1100, 301}, {7, 1031, 290}, {803, 3, 270}, {29, 31, 5003},
		{1543, 67, 45}, {277, 277, 261}, {50, 50, 3001}, {1030, 1030, 3}, {21, 114, 114}, {2, 1, 1500}, {160, 11, 4200},
	}
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, s := range shapes {
			for ops := range 4 {
				checkProduct(t, e, rng, ops&1 != 0, ops&2 != 0, s[0] == s[1], s[0], s[1], s[2])
			}
		}
	})
}

func TestGemmSerialDoesNotAllocate(t *testing.T) {
	a, b, c := matrix.New(100, 48), matrix.New(48, 48), matrix.New(100, 48)
	for _, tb := range []Op{N, T} {
		if n := testing.AllocsPerRun(200, func() { GemmSerial(N, tb, 1, a, b, 0, c) }); n > 0 {
			t.Errorf("transposed %v: %g allocations", tb, n)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	a, short := matrix.New(3, 4), matrix.Dense{Rows: 4, Cols: 4, Stride: 4, Data: make([]float64, 15)}
	for name, call := range map[string]func(){
		"inner sizes": func() { Gemm(N, N, 1, a, a, 0, matrix.New(3, 4)) },
		"result":      func() { Gemm(N, T, 1, a, a, 0, matrix.New(4, 4)) },
		"short data":  func() { Gemm(T, N, 1, a, a, 0, short) },
		"transpose":   func() { Transpose(a, a) },
		"dot":         func() { Dot(a.Row(0), a.Data) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s: no panic", name)
				}
			}()
			call()
		}()
	}
}

func TestTransposeAndMirror(t *testing.T) {
	sizes := []int{0, 1, 3, 4, 7, 8, 9, 17, 70, 259, 531}
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for _, m := range sizes {
			for _, n := range sizes {
				src, dst := newGuarded(rng, m, n), newGuarded(rng, n, m)
				e.transpose(operandOf(dst.Dense), operandOf(src.Dense))
				checkClose(t, "transpose", dst.Dense, applied(T, src.Dense), 0)
				dst.checkFrame(t, "transpose")
			}
			a := newGuarded(rng, m, m)
			want := a.Clone()
			for i := range m {
				for j := range i {
					want.Set(j, i, want.At(i, j))
				}
			}
			e.mirror(operandOf(a.Dense))
			checkClose(t, "mirror", a.Dense, want, 0)
			a.checkFrame(t, "mirror")
		}
	})
}

func TestDotAndAxpy(t *testing.T) {
	eachEngine(t, func(t *testing.T, e engine, rng *rand.Rand) {
		for n := range 80 {
			x, y := newGuarded(rng, 1, n), newGuarded(rng, 1, n)
			if got, want := e.dot(x.Data, y.Data), floats.Dot(x.Data, y.Data); !(math.Abs(got-want) < 1e-14) {
				t.Fatalf("length %d: dot %g, want %g", n, got, want)
			}
			want := y.Clone()
			floats.AddScaled(want.Data, 0.3, x.Data)
			e.axpy(0.3, x.Data, y.Data)
			checkClose(t, "axpy", y.Dense, want, 1e-15)
			y.checkFrame(t, "axpy")
		}
	})
}

func TestProductsAtOnce(t *testing.T) {
	for i, s := range [][3]int{{150, 260, 170}, {200, 200, 300}, {20, 30, 9000}} {
		t.Run(fmt.Sprint(s), func(t *testing.T) {
			t.Parallel()
			e := parallel()
			e.workers = 4 + 8*i
			checkProduct(t, e, rand.New(rand.NewPCG(9, uint64(i))), N, T, s[0] == s[1], s[0], s[1], s[2])
		})
	}
}
