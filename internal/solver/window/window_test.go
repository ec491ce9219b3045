package window

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/responsetest"
	"gridbse/matrix"
)

// ways holds the memory that selects each kind of check.
var ways = map[response.Check]int64{response.Counted: math.MaxInt64, response.Searched: 0}

func options(v Interval, memory int64) Options {
	return Options{Interval: v, Tolerance: 1e-5, Degeneracy: 1e-5, Memory: memory}
}

func allRoots(t *testing.T, op response.Operator) response.Roots {
	t.Helper()
	roots, err := response.Dense(t.Context(), op, op.Dim(), 0)
	if err != nil {
		t.Fatal(err)
	}
	return roots
}

// check finds the roots in v in both ways, and returns the report of the search.
func check(t *testing.T, op response.Operator, v Interval, want []float64) (searched response.Report) {
	t.Helper()
	for way, memory := range ways {
		got, report, err := Find(t.Context(), op, options(v, memory))
		if err == nil {
			err = got.Measure(t.Context(), op)
		}
		if err != nil || report.Check != way {
			t.Fatalf("TDA %v, %v, way %d: %+v, %v", op.TDA(), v, way, report, err)
		}
		t.Logf("TDA %v, %v: %d roots, %+v", op.TDA(), v, len(want), report)
		if !floats.EqualApprox(got.Energies, want, 1e-7) || len(want) > 0 && slices.Max(got.Residuals) > 1.1e-5 {
			t.Errorf("TDA %v, %v, way %d: got %v with residuals %v, want %v", op.TDA(), v, way, got.Energies, got.Residuals, want)
		}
		if way == response.Searched {
			searched = report
		}
	}
	return searched
}

func between(roots response.Roots, v Interval) []float64 {
	return slices.DeleteFunc(slices.Clone(roots.Energies), func(e float64) bool { return e < v.Low || e > v.High })
}

func TestEqualsDense(t *testing.T) {
	for _, tda := range []bool{false, true} {
		op := responsetest.Random(1, 240, 4, tda)
		roots := allRoots(t, op)
		for _, v := range []Interval{{0, 0.4}, {0, 0.1}, {1.5, 1.6}, {3.2, 1000}, {50, 60}} {
			check(t, op, v, between(roots, v))
		}
	}
}

// A block whose diagonal lies far from the window has one collective root inside it.
func TestFindsARootThatTheDiagonalHides(t *testing.T) {
	const n, blocks, hidden = 240, 4, 20
	for _, tda := range []bool{false, true} {
		op := responsetest.Random(2, n, blocks, tda)
		for _, m := range []matrix.Dense{op.Sum, op.Diff} {
			for i := range m.Rows {
				for j := range n {
					if i >= n-hidden || j >= n-hidden {
						m.Set(i, j, 0)
					}
					if i >= n-hidden && j >= n-hidden {
						m.Set(i, j, -(5-1.05)/hidden)
					}
				}
				if i >= n-hidden {
					m.Row(i)[i] += 5
				}
			}
		}
		v := Interval{1, 1.1}
		if report := check(t, op, v, between(allRoots(t, op), v)); report.Alarms == 0 {
			t.Errorf("TDA %v: the root was not hidden", tda)
		}
	}
}

func TestDegenerateSetsComeWhole(t *testing.T) {
	const copies, n, split = 5, 40, 2e-6
	one := responsetest.Random(3, n, 1, false)
	op := responsetest.Operator{Sum: matrix.New(copies*n, copies*n), Diff: matrix.New(copies*n, copies*n)}
	for c := range copies {
		for i := range n {
			linalg.Axpy(1+split*float64(c), one.Sum.Row(i), op.Sum.Row(c*n + i)[c*n:][:n])
			copy(op.Diff.Row(c*n + i)[c*n:], one.Diff.Row(i))
		}
	}
	e := allRoots(t, op).Energies
	check(t, op, Interval{e[10*copies+3], e[12*copies+1]}, e[10*copies:13*copies])
}

func TestTooManyRootsAreRefused(t *testing.T) {
	op := responsetest.Random(4, 420, 1, true)
	for _, v := range []Interval{{0, 10}, {0, 2}} {
		for _, memory := range ways {
			_, _, err := Find(t.Context(), op, options(v, memory))
			if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "--spectrum") {
				t.Errorf("%v: error %v, want a refusal that points to --spectrum", v, err)
			}
		}
	}
}

func TestTheSearchReportsItsProgress(t *testing.T) {
	o := options(Interval{1.5, 1.6}, ways[response.Searched])
	var reports []float64
	o.Searching = func(done float64) { reports = append(reports, done) }
	_, _, err := Find(t.Context(), responsetest.Random(1, 240, 4, true), o)
	if err != nil || len(reports) < 2 || !(slices.Min(reports) >= 0 && slices.Max(reports) > 0.3 && slices.Max(reports) <= 1) {
		t.Errorf("progress %v, error %v", reports, err)
	}
}

func TestTheSubspaceStaysWithinItsCapacity(t *testing.T) {
	op := responsetest.Random(1, 240, 4, true)
	f := finder{Options: options(Interval{1, 2}, 0), op: op, capacity: 100}
	f.strategy = must.Get(newSearcher(t.Context(), op, f.Options, nil))(t)
	if _, err := f.converge(t.Context()); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "--max-memory") {
		t.Errorf("error %v, want a refusal that points to --max-memory", err)
	}
	const n, bytes = 5000, 400 << 20
	if size := capacity(n, bytes); vectorBytes(n, size) > bytes || vectorBytes(n, size+1) <= bytes {
		t.Errorf("a capacity of %d is not the most that fits", size)
	}
}

// A tight basis function puts roots at some 100 keV, and others far above those.
func TestVeryHighRootsMeetTheTolerance(t *testing.T) {
	op := responsetest.Random(1, 120, 1, false)
	for i, shift := range []float64{2e4, 2e4, 2e4, 3e5, 3e5, 3e5} {
		op.Sum.Row(i)[i] += shift
		op.Diff.Row(i)[i] += shift
	}
	roots := allRoots(t, op)
	for _, v := range []Interval{{2e4, 2e4 + 1}, {3e5, 3e5 + 1}} {
		if want := between(roots, v); len(want) == 3 {
			check(t, op, v, want)
		} else {
			t.Errorf("%v holds %d roots, want 3", v, len(want))
		}
	}
}
