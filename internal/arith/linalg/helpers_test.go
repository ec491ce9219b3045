package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gridbse/internal/arith/simd"
	"gridbse/internal/testkit/compare"
	"gridbse/matrix"
)

// eachEngine runs a test on every kernel that the machine has, with one thread and with three tasks.
func eachEngine(t *testing.T, test func(t *testing.T, e engine, rng *rand.Rand)) {
	for _, level := range simd.Available() {
		for _, workers := range []int{1, 3} {
			if level != simd.Best() && workers > 1 {
				continue
			}
			t.Run(fmt.Sprint(level, "/", workers), func(t *testing.T) {
				test(t, engine{kernels[float64]{level}, workers}, rand.New(rand.NewPCG(uint64(level), uint64(workers))))
			})
		}
	}
}

// guarded is a random matrix at an odd offset and stride inside a frame of NaNs,
// which spoil any result that reads them and show any stray write.
type guarded struct {
	matrix.Dense
	frame []float64
}

func newGuarded(rng *rand.Rand, rows, cols int) guarded {
	stride, margin := cols+rng.IntN(4), 40+rng.IntN(8)
	g := guarded{frame: make([]float64, rows*stride+2*margin)}
	for i := range g.frame {
		g.frame[i] = math.NaN()
	}
	g.Dense = matrix.Dense{Rows: rows, Cols: cols, Stride: stride, Data: g.frame[margin:]}.View(0, 0, rows, cols)
	for i := range rows {
		for j := range cols {
			g.Set(i, j, 2*rng.Float64()-1)
		}
	}
	return g
}

func (g guarded) checkFrame(t *testing.T, what string) {
	t.Helper()
	numbers := 0
	for _, x := range g.frame {
		if !math.IsNaN(x) {
			numbers++
		}
	}
	if numbers != g.Rows*g.Cols {
		t.Fatalf("%s: %d numbers in the frame of a %d × %d matrix", what, numbers, g.Rows, g.Cols)
	}
}

// checkClose stops the test at a difference. The sweeps over sizes start at zero, where only the shapes can differ.
func checkClose(t *testing.T, what string, got, want matrix.Dense, tolerance float64) {
	t.Helper()
	if want.Rows*want.Cols == 0 && got.Rows == want.Rows && got.Cols == want.Cols {
		return
	}
	if compare.Matrices(t, what, got, want, tolerance); t.Failed() {
		t.FailNow()
	}
}

// applied returns op(a), by plain loops.
func applied(op Op, a matrix.Dense) matrix.Dense {
	if !op {
		return a
	}
	b := matrix.New(a.Cols, a.Rows)
	for i := range a.Rows {
		for j, x := range a.Row(i) {
			b.Set(j, i, x)
		}
	}
	return b
}

// randomOperand returns a compact matrix a for which op(a) has the given size.
func randomOperand(rng *rand.Rand, op Op, rows, cols int) matrix.Dense {
	a := matrix.New(op.order(rows, cols))
	for i := range a.Data {
		a.Data[i] = 2*rng.Float64() - 1
	}
	return a
}
