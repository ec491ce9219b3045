package bse

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/fault"
	"gridbse/internal/refdata"
	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

// checkReducedRows holds the reduced basis to every row of the reference for one
// molecule: through Study for all that a row lists, and through Solve.
func checkReducedRows(t *testing.T, molecule string) {
	cases, err := refdata.LoadReduced()
	if err != nil {
		t.Fatal(err)
	}
	rows := cases[slices.IndexFunc(cases, func(c refdata.Reduced) bool { return c.Molecule == molecule })].Rows
	in := inputOf(t, fixture.Reference(t, molecule+".cc-pvdz.uncontracted.cartesian", fixture.Default))
	full, tda := mustNew(t, in, Options{Solver: Reduced}), mustNew(t, in, Options{Solver: Reduced, TDA: true})
	if len(rows) == 0 {
		t.Fatalf("%s has no row to compare with", molecule)
	}
	sizes := []int{5, 10, 20, 30, 40, 50}
	var truncations []Truncation
	for _, row := range rows {
		for _, m0 := range sizes {
			truncations = append(truncations, Truncation{row.Eps, m0, map[bool]WBar{true: WBarKeep, false: WBarTruncate}[row.KeepWBar]})
		}
	}
	study, err := full.Study(t.Context(), truncations)
	if err != nil {
		t.Fatal(err)
	}
	worst := 0.0
	for i, row := range rows {
		near := func(what string, got, want, tolerance float64) {
			off := compare.Near(t, fmt.Sprintf("ε = %g, W̄ kept %v: %s", row.Eps, row.KeepWBar, what), got, want, tolerance)
			if tolerance == 2e-4 {
				worst = max(worst, off)
			}
		}
		for k, m0 := range sizes {
			trial := study.Trials[i*len(sizes)+k]
			near("γ₁ by m₀", trial.Gamma[0], row.Gamma1ByM0[m0], 2e-4)
			near("‖F₁ − F₀‖", trial.Distance, row.Spectral, 0.005*row.Spectral)
		}
		for _, op := range []*Operator{full, tda} {
			op.opts.Eps, op.opts.WBar = row.Eps, truncations[i*len(sizes)].WBar
		}
		got := mustSolve(t, full).Reduced
		for k, rank := range []int{got.Ranks.V, got.Ranks.WBar, got.Ranks.WTilde} {
			near("a rank", float64(rank), float64(row.Ranks[k]), 1)
		}
		near("λ₁", got.Lambda[0], row.Lambda1, 2e-4)
		near("γ₁", got.Gamma[0], row.Gamma1, 2e-4)
		near("γ₁ with TDA", mustSolve(t, tda).Reduced.Gamma[0], row.TDAGamma1, 2e-4)
	}
	t.Logf("the worst root is off by %.1e hartree", worst)
}

func TestReducedMeetsTheReference(t *testing.T) { checkReducedRows(t, "water") }

func warns(result *Result, words string) bool {
	return slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestReducedForEveryModel(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	for _, opts := range []Options{{}, {Model: HFBSE}, {Model: HFBSE, Spin: Triplet, TDA: true}, {Model: TDHF, Spin: Triplet}, {Model: TDHF, TDA: true, Frozen: 1}} {
		opts.Tolerance = inFloat64
		op := mustNew(t, in, opts)
		want := solveWith(t, op, Dense, 3).States
		for _, c := range []struct {
			Truncation
			allowed float64
		}{
			{Truncation{0.1, 30, WBarKeep}, 5e-3},
			{Truncation{0.1, 30, WBarBlock}, 1e-2},
			{Truncation{0.1, 30, WBarTruncate}, 3e-2},
			{Truncation{1e-7, 5, WBarTruncate}, 1e-8}, // F₀ is F₁
		} {
			op.opts.Eps, op.opts.M0, op.opts.WBar = c.Eps, c.M0, c.WBar
			got := solveWith(t, op, Reduced, 3)
			if got.Completeness != Unchecked || !warns(got, "accuracy contract") || len(got.Reduced.Lambda) != c.M0 || (got.Reduced.Block > 0) != (c.WBar == WBarBlock) {
				t.Errorf("%+v, %+v: %+v, %q", opts, c, got.Reduced, got.Warnings)
			}
			for k, s := range got.States {
				miss := math.Abs(s.Energy - want[k].Energy)
				norm := floats.Dot(s.X.Data, s.X.Data) - floats.Dot(s.Y.Data, s.Y.Data)
				if !(miss < c.allowed && miss < s.Residual+1e-9 && math.Abs(s.Strength-want[k].Strength) < 100*c.allowed && math.Abs(norm-1) < 1e-9) {
					t.Errorf("%+v, %+v: state %d is off by %.2g, with residual %.2g, strength %g and norm %g", opts, c, k+1, miss, s.Residual, s.Strength, norm)
				}
			}
		}
	}
}

func TestReducedEdges(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.sto-3g", fixture.Default))
	want := energiesOf(mustSolve(t, mustNew(t, in, Options{Solver: Dense, TDA: true, Tolerance: inFloat64})))
	if got := mustSolve(t, mustNew(t, in, Options{Solver: Reduced, TDA: true, Tolerance: inFloat64})); !warns(got, "number of roots, 10") || !floats.EqualApprox(energiesOf(got), want, 1e-10) {
		t.Errorf("m₀ beyond what exists: %v with %q, want %v", energiesOf(got), got.Warnings, want)
	}
	if got := mustSolve(t, mustNew(t, in, Options{Solver: Reduced, M0: 3})); len(got.States) != 3 || !warns(got, "raise --m0") {
		t.Errorf("more states than m₀: %d with %q", len(got.States), got.Warnings)
	}
	if got := mustSolve(t, mustNew(t, in, Options{Solver: Reduced, Eps: 50, WBar: WBarTruncate})); got.Reduced.Ranks != (Ranks{}) {
		t.Errorf("ranks %v at an ε that keeps nothing", got.Reduced.Ranks)
	}
}

func TestReducedKeepsDegenerateSets(t *testing.T) {
	op := mustNew(t, inputOf(t, fixture.Reference(t, "neon.cc-pvdz", fixture.Default)), Options{M0: 2})
	want := energiesOf(solveWith(t, op, Dense, 1))
	got := energiesOf(solveWith(t, op, Reduced, 1))
	if len(want) < 3 || len(got) != len(want) || slices.Max(got)-got[0] > 1e-6 {
		t.Errorf("the lowest level is %v, and %v from dense", got, want)
	}
}

func TestReducedInstabilities(t *testing.T) {
	op := mustNew(t, inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default)), Options{Model: TDHF, TDA: true, Eps: 1})
	// Without V, which ε = 1 drops, the lowest root is the triplet's. Lower both until only the singlet is positive.
	singlet, triplet := solveWith(t, op, Dense, 1).States[0].Energy, solveWith(t, op, Reduced, 1).Reduced.Lambda[0]
	floats.AddConst(-(singlet+triplet)/2, op.matrices.Gaps)
	if got := solveWith(t, op, Refined, 1); !warns(got, "truncated problem is unstable") || math.Abs(got.States[0].Energy-(singlet-triplet)/2) > 1e-7 {
		t.Errorf("refined from an unstable F₀: %v with %q", energiesOf(got), got.Warnings)
	}
	op.opts.Solver = Reduced
	if _, err := op.Solve(t.Context()); !errors.Is(err, fault.ErrNumerical) || !strings.Contains(err.Error(), "truncated problem is unstable") {
		t.Errorf("error %v for an unstable F₀", err)
	}
	// Truncating W̄ raises the roots, so F₀ is stable where F₁ is not.
	floats.AddConst(-0.05, op.matrices.Gaps)
	op.opts.WBar = WBarTruncate
	for _, op.opts.Window = range []*Window{nil, {0.5, 0.6}} {
		if _, err := op.Solve(t.Context()); !errors.As(err, new(*response.Unstable)) {
			t.Errorf("error %v for an unstable F₁", err)
		}
		op.opts.Solver = Refined
	}
}
