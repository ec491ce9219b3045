package response

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/responsetest"
	"gridbse/matrix"
)

// sink subtracts depth·uuᵀ from each matrix, for a unit vector u spread over the
// indices from first on, in steps of 4. The diagonal hardly shows it.
func sink(first int, depth float64, matrices ...matrix.Dense) {
	const stride = 4
	for _, m := range matrices {
		count := float64((m.Rows - first + stride - 1) / stride)
		for i := first; i < m.Rows; i += stride {
			for j := first; j < m.Rows; j += stride {
				m.Row(i)[j] -= depth / count
			}
		}
	}
}

// hidden returns an operator with four uncoupled blocks. Two of them have their
// diagonal far above the others', so that no start vector touches them, and yet
// each has a root near the given level.
func hidden(seed uint64, n int, tda bool, level float64) responsetest.Operator {
	op := responsetest.Random(seed, n, 4, tda)
	for _, m := range []matrix.Dense{op.Sum, op.Diff} {
		for i := range m.Rows {
			if i%4 >= 2 {
				m.Row(i)[i] += 2.5 - 3*float64(i)/float64(n)
			}
		}
	}
	sink(2, 2.8-level, op.Sum, op.Diff)
	sink(3, 2.8-level-0.03, op.Sum, op.Diff)
	return op
}

func mustDense(t *testing.T, op Operator, count int) Roots {
	t.Helper()
	roots, err := Dense(t.Context(), op, count, 1e-9)
	if err != nil {
		t.Fatal(err)
	}
	return roots
}

// checkRoots compares the energies, and tests the residuals and the normalisation afresh.
func checkRoots(t *testing.T, op Operator, got Roots, want []float64, residual float64) {
	t.Helper()
	compare.Lists(t, "the roots", got.Energies, want, 1e-8)
	measured := got
	if err := measured.Measure(t.Context(), op); err != nil {
		t.Fatal(err)
	}
	overlap := linalg.Mul(linalg.N, linalg.T, got.Plus, got.Minus)
	for k := range got.Energies {
		if r := measured.Residuals[k]; !(r <= residual) || math.Abs(r-got.Residuals[k]) > 1e-10 {
			t.Errorf("root %d has the residual %g, and reports %g", k+1, r, got.Residuals[k])
		}
		overlap.Row(k)[k]--
	}
	if e := math.Sqrt(linalg.Dot(overlap.Data, overlap.Data)); !(e < 1e-10*linalg.Dot(got.Plus.Data, got.Plus.Data)) {
		t.Errorf("x+y and x−y are %g from biorthonormal", e)
	}
}

func TestDenseSolvesTheEquations(t *testing.T) {
	for _, n := range []int{1, 2, 37} {
		for _, tda := range []bool{false, true} {
			op := responsetest.Random(1, n, 1, tda)
			roots := mustDense(t, op, n+5)
			checkRoots(t, op, roots, roots.Energies[:n], 1e-12)
		}
	}
}

func TestDenseKeepsLowRootsBesideHugeOnes(t *testing.T) {
	const n = 30
	op := responsetest.Random(2, n, 1, false)
	low := responsetest.Operator{Sum: op.Sum.View(1, 1, n-1, n-1), Diff: op.Diff.View(1, 1, n-1, n-1)}
	op.Sum.Set(0, 0, 1e8)
	op.Diff.Set(0, 0, 1e8)
	checkRoots(t, op, mustDense(t, op, 5), mustDense(t, low, 5).Energies, 1e-7)
}

func TestDenseResolvesHugeRootsBesideLowOnes(t *testing.T) {
	const n = 30
	a := responsetest.Random(3, n, 1, true).Sum
	for i, shift := range []float64{1e4, 1e4, 1e4, 1e8, 1e8, 1e8} {
		a.Row(5 * i)[5*i] += shift
	}
	// With A+B = A−B, the roots are the eigenvalues of A.
	want := mustDense(t, responsetest.Operator{Sum: a}, n).Energies
	for k, got := range mustDense(t, responsetest.Operator{Sum: a, Diff: a}, n).Energies {
		if !(math.Abs(got-want[k]) < 1e-6) {
			t.Errorf("root %d is %.8f, want %.8f", k+1, got, want[k])
		}
	}
}

func TestLowestFetchesHiddenRoots(t *testing.T) {
	const n = 240
	for seed, tda := range []bool{false, true} {
		op := hidden(uint64(seed), n, tda, 0.32)
		want := mustDense(t, op, 12).Energies
		for check, limit := range map[Check]int{Searched: 0, Counted: 2 * n} {
			alarms := 0
			for count := 1; count <= 12; count++ {
				if check == Counted && count%4 != 0 {
					continue
				}
				roots, report, err := Lowest(t.Context(), op, Options{Count: count, Tolerance: 1e-5, CountLimit: limit})
				if err != nil || report.Check != check {
					t.Fatalf("TDA %v, %d roots: report %+v, error %v", tda, count, report, err)
				}
				checkRoots(t, op, roots, want[:count], 1e-5)
				alarms += report.Alarms
			}
			if alarms == 0 {
				t.Errorf("TDA %v: the iteration missed no root, so check %d was not put to the test", tda, check)
			}
		}
	}
}

func TestDegenerateSetsComeWhole(t *testing.T) {
	const order, copies = 60, 3
	one := responsetest.Random(3, order, 1, false)
	op := responsetest.Operator{Sum: matrix.New(copies*order, copies*order), Diff: matrix.New(copies*order, copies*order)}
	for c := range copies {
		op.Sum.View(c*order, c*order, order, order).CopyFrom(one.Sum)
		op.Diff.View(c*order, c*order, order, order).CopyFrom(one.Diff)
	}
	levels := mustDense(t, one, 3).Energies
	for count := 1; count <= 7; count++ {
		var want []float64
		for len(want) < count {
			level := levels[len(want)/copies]
			want = append(want, level, level, level)
		}
		roots, _, err := Lowest(t.Context(), op, Options{Count: count})
		if err != nil {
			t.Fatal(err)
		}
		checkRoots(t, op, roots, want, 1e-6)
		checkRoots(t, op, mustDense(t, op, count), want, 1e-12)
	}
}

func TestHiddenInstabilityIsFound(t *testing.T) {
	for _, want := range []Unstable{{Sum: true}, {Diff: true}, {TDA: true}} {
		op := hidden(4, 200, want.TDA, 1)
		if want.Diff {
			sink(2, 1.02, op.Diff)
		} else {
			sink(2, 1.02, op.Sum)
		}
		_, dense := Dense(t.Context(), op, 1, 0)
		_, _, searched := Lowest(t.Context(), op, Options{Count: 1})
		_, _, counted := Lowest(t.Context(), op, Options{Count: 1, CountLimit: 400})
		for _, err := range []error{dense, searched, counted} {
			var got *Unstable
			if !errors.As(err, &got) || *got != want || !errors.Is(err, fault.ErrNumerical) {
				t.Errorf("error %v, want %v", err, &want)
			}
		}
	}
}

func TestNearlySingularProblemIsSolved(t *testing.T) {
	for _, least := range []float64{1e-3, 1e-6, 1e-9} {
		op := responsetest.Random(7, 150, 2, false)
		values, vectors, err := linalg.EighLowest(op.Sum, 1)
		if err != nil {
			t.Fatal(err)
		}
		linalg.Gemm(linalg.T, linalg.N, least-values[0], vectors, vectors, 1, op.Sum)
		for _, count := range []int{1, 3} {
			roots, _, err := Lowest(t.Context(), op, Options{Count: count, Tolerance: 3e-5})
			if err != nil {
				t.Fatalf("least eigenvalue %g: %v", least, err)
			}
			checkRoots(t, op, roots, mustDense(t, op, count).Energies, 3e-5)
		}
	}
}

func TestStartVectorsAreUsed(t *testing.T) {
	op := responsetest.Random(5, 120, 1, true)
	exact := mustDense(t, op, tracked(3))
	roots, report, err := Lowest(t.Context(), op, Options{Count: 3, Start: exact.Plus})
	if err != nil || report.Iterations != 1 {
		t.Fatalf("report %+v, error %v", report, err)
	}
	checkRoots(t, op, roots, exact.Energies[:3], 1e-10)
}

func TestFailuresAreErrors(t *testing.T) {
	op := responsetest.Random(6, 120, 1, false)
	_, _, err := Lowest(t.Context(), op, Options{Count: 2, MaxIterations: 2})
	if !errors.Is(err, fault.ErrNumerical) || !strings.Contains(fmt.Sprint(err), "did not converge") {
		t.Errorf("too few iterations: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, _, err = Lowest(ctx, op, Options{Count: 2, Progress: func(int, float64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	op.Sum.Set(100, 0, math.NaN())
	op.Sum.Set(0, 100, math.NaN())
	if _, _, err = Lowest(t.Context(), op, Options{Count: 2}); !errors.Is(err, fault.ErrNumerical) || !strings.Contains(fmt.Sprint(err), "NaN") {
		t.Errorf("NaN: %v", err)
	}
}
