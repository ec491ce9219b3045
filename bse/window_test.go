package bse

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gridbse/internal/fault"
	"gridbse/internal/solver/window"
	"gridbse/internal/testkit/fixture"
)

// checkWindows compares the windows, given in eV, with all dense states, for each kind of check.
func checkWindows(t *testing.T, op *Operator, windows ...Window) {
	t.Helper()
	all := solveWith(t, op, Dense, op.pairs.Len()).States
	for _, w := range windows {
		w = Window{w.Low * eV, w.High * eV}
		want := slices.DeleteFunc(slices.Clone(all), func(s State) bool { return s.Energy < w.Low || s.Energy > w.High })
		if len(want) == 0 {
			t.Fatalf("the window %v tests nothing", w)
		}
		for _, kind := range []Completeness{Counted, Searched, Diagonalised} {
			changed := *op
			switch changed.opts.Window = &w; kind {
			case Searched:
				changed.budget = window.Bytes(op.pairs.Len(), math.MaxInt64) - 1
			case Diagonalised:
				changed.opts.Solver = Dense
			}
			got := mustSolve(t, &changed)
			t.Logf("%.4g to %.4g eV, %s: %d roots, %d iterations, %d products", w.Low/eV, w.High/eV, kind, len(got.States), got.Iterations, got.Products)
			if got.Completeness != kind || len(got.States) != len(want) {
				t.Fatalf("%v: %d states by %s, want %d by %s", w, len(got.States), got.Completeness, len(want), kind)
			}
			excess := 0.0
			for k, s := range got.States {
				if excess += s.Strength - want[k].Strength; !(math.Abs(s.Energy-want[k].Energy) < 1e-6) {
					t.Errorf("%v by %s: state %d is %.8f, want %.8f", w, kind, k+1, s.Energy, want[k].Energy)
				}
				if last := k+1 == len(want); (last || want[k+1].Energy-want[k].Energy > 1e-4) && !(math.Abs(excess) < 1e-4) {
					t.Errorf("%v by %s: the strengths up to state %d are off by %.2g", w, kind, k+1, excess)
				}
			}
		}
	}
}

func TestWindowEqualsDense(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	for _, opts := range []Options{{}, {Model: HFBSE, Spin: Triplet}, {Model: TDHF, TDA: true}} {
		checkWindows(t, mustNew(t, in, opts), Window{0, 12}, Window{14, 30}, Window{530, 570}) // the last is oxygen's K edge
	}
}

func TestWindowEdges(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	if got := mustSolve(t, mustNew(t, in, Options{Window: &Window{1 * eV, 2 * eV}})); len(got.States) != 0 || len(got.Warnings) != 1 {
		t.Errorf("an empty window gave %d states and the warnings %q", len(got.States), got.Warnings)
	}
	for _, o := range []Options{
		{Window: &Window{}}, {Window: &Window{2, 1}}, {Window: &Window{-1, 1}}, {Window: &Window{0, math.Inf(1)}},
		{Window: &Window{math.NaN(), 1}}, {Window: &Window{0, 1}, Solver: Reduced},
	} {
		if err := o.Validate(); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%v: error %v", *o.Window, err)
		}
	}
}
