package bse

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// inFloat64 is a tolerance for the tests of identities that hold beyond the rounding of float32.
const inFloat64 = fixture.Default / 2

func inputOf(t testing.TB, s *fixture.System) Input {
	return Input{HF: s.HF(t), Vectors: s.Vectors, Dipole: s.One.Dipole, Molecule: s.Molecule, Basis: s.Basis, Overlap: s.One.Overlap}
}

func mustNew(t testing.TB, in Input, opts Options) *Operator {
	t.Helper()
	return must.Get(New(t.Context(), in, opts))(t)
}

func mustSolve(t testing.TB, op *Operator) *Result {
	t.Helper()
	return must.Get(op.Solve(t.Context()))(t)
}

// solveWith solves again with another solver or number of states, without a new build.
func solveWith(t testing.TB, op *Operator, solver Solver, states int) *Result {
	t.Helper()
	changed := *op
	changed.opts.Solver, changed.opts.States = solver, states
	return mustSolve(t, &changed)
}

func energiesOf(result *Result) []float64 {
	energies := make([]float64, len(result.States))
	for k, s := range result.States {
		energies[k] = s.Energy
	}
	return energies
}

// contract returns the error allowed in an energy and in a strength at a Cholesky tolerance.
func contract(tolerance float64) (energy, strength float64) {
	switch tolerance {
	case fixture.Fast:
		return 5e-3 / units.EVPerHartree, 5e-3
	case fixture.Default:
		return 2e-4 / units.EVPerHartree, 5e-4
	}
	return 5e-6 / units.EVPerHartree, 2e-5
}

// checkReference holds every run of a reference case that needs no G0W0 to the contract.
func checkReference(t *testing.T, name string, tolerance float64) {
	s := fixture.Reference(t, name, tolerance)
	runs := slices.DeleteFunc(slices.Clone(s.Reference.Runs), func(run refdata.Run) bool { return run.Model == string(GWBSE) })
	if len(runs) == 0 {
		t.Fatalf("%s has no run to compare with", name)
	}
	for _, run := range runs {
		t.Run(fmt.Sprintf("%s/%g/%s-%s-tda=%v", name, tolerance, run.Model, run.Spin, run.TDA), func(t *testing.T) {
			opts := Options{Model: Model(run.Model), Spin: Spin(run.Spin), TDA: run.TDA, Frozen: s.Reference.Frozen}
			result, err := mustNew(t, inputOf(t, s), opts).Solve(t.Context())
			var unstable *response.Unstable
			switch {
			case run.Unstable && (!errors.As(err, &unstable) || !errors.Is(err, fault.ErrNumerical)):
				t.Fatalf("error %v, want an instability", err)
			case !run.Unstable && err != nil:
				t.Fatal(err)
			case !run.Unstable:
				checkRun(t, result, run, tolerance)
			}
		})
	}
}

func checkRun(t *testing.T, result *Result, run refdata.Run, tolerance float64) {
	t.Helper()
	allowedEnergy, allowedStrength := contract(tolerance)
	if whole := response.Whole(run.Energies, 10, 1e-7); len(result.States) < whole {
		t.Fatalf("%d states, want at least %d", len(result.States), whole)
	}
	checkLevels(t, result.States, run.Energies, run.Strengths, allowedEnergy, allowedStrength)
}

// checkEveryCount compares the refined solver with the dense one for 1 to 12 states.
func checkEveryCount(t *testing.T, op *Operator) {
	t.Helper()
	want := energiesOf(solveWith(t, op, Dense, 24))
	for states := 1; states <= 12; states++ {
		got := energiesOf(solveWith(t, op, Refined, states))
		if whole := response.Whole(want, states, op.tolerance.degeneracy/2); len(got) < whole {
			t.Fatalf("%d states asked for: got %d, want %d", states, len(got), whole)
		}
		compare.Lists(t, fmt.Sprintf("the roots for %d states", states), got, want[:len(got)], op.tolerance.degeneracy/10)
	}
}
