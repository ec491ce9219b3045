package bse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/matrix"
)

func hydrogenAt(t *testing.T, bohr float64, basis string) Input {
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 1}, {Element: 1, Position: [3]float64{0, 0, bohr}}}}
	return inputOf(t, fixture.New(t, mol, basis, fixture.Default))
}

func checkError(t *testing.T, err, class error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !errors.Is(err, class) || !strings.Contains(fmt.Sprint(err), phrase) {
			t.Errorf("error %q, want %q with %q", err, class, phrase)
		}
	}
}

func TestBadOptionsNameTheRemedy(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.sto-3g", fixture.Default))
	for phrase, opts := range map[string]Options{
		"spin-free, hf-bse, gw-bse, tdhf": {Model: "bse"},
		"refined, reduced, dense":         {Solver: "davidson"},
		"drop --spin":                     {Spin: Triplet},
		"add --model gw-bse":              {Screening: ScreeningQP},
		"--states is -1":                  {States: -1},
		"--eps is NaN":                    {Eps: math.NaN()},
		"freeze at most 4":                {Frozen: 5},
		"or drop --correlation":           {Model: HFBSE, Correlation: LDACorrelation},
		"run G0W0":                        {Model: GWBSE},
	} {
		_, err := New(t.Context(), in, opts)
		checkError(t, err, fault.ErrInput, phrase)
	}
	_, err := New(t.Context(), inputOf(t, fixture.Named(t, "helium", "sto-3g", fixture.Default)), Options{})
	checkError(t, err, fault.ErrInput, "no virtual orbital")
}

func TestMoreStatesThanExist(t *testing.T) {
	water := inputOf(t, fixture.Reference(t, "water.sto-3g", fixture.Default))
	for _, c := range []struct {
		in            Input
		frozen, pairs int
	}{{hydrogenAt(t, 1.4, "sto-3g"), 0, 1}, {water, 4, 2}, {water, 0, 10}} {
		for _, solver := range []Solver{Refined, Dense} {
			result := mustSolve(t, mustNew(t, c.in, Options{Solver: solver, Frozen: c.frozen, States: math.MaxInt}))
			if len(result.States) != c.pairs || result.Completeness != Diagonalised {
				t.Errorf("%s: %d states, want %d; completeness %q", solver, len(result.States), c.pairs, result.Completeness)
			}
		}
	}
}

func TestInstabilityIsExplained(t *testing.T) {
	stretched := hydrogenAt(t, 4, "6-31g")
	for _, solver := range []Solver{Refined, Dense} {
		_, err := mustNew(t, stretched, Options{Model: TDHF, Spin: Triplet, Solver: solver}).Solve(t.Context())
		checkError(t, err, fault.ErrNumerical, "A + B", "saddle point", "spin-unrestricted", "--tda")
		_, err = mustNew(t, stretched, Options{Model: TDHF, Spin: Triplet, Solver: solver, TDA: true}).Solve(t.Context())
		checkError(t, err, fault.ErrNumerical, ": A is not positive definite", "negative")
	}
}

func TestStateDescribesItself(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	in := inputOf(t, s)
	state := mustSolve(t, mustNew(t, in, Options{Model: TDHF, Frozen: 1, States: 1})).States[0]
	if lead := state.Transitions[0]; lead.From != 5 || lead.To != 6 || lead.Weight < 0.9 {
		t.Errorf("the leading transition is %+v, want HOMO to LUMO", lead)
	}
	if norm := linalg.Dot(state.X.Data, state.X.Data) - linalg.Dot(state.Y.Data, state.Y.Data); !(math.Abs(norm-1) < 1e-12) {
		t.Errorf("the norm is %g", norm)
	}
	natural, err := state.NaturalOrbitals(in.HF.Orbitals)
	if err != nil {
		t.Fatal(err)
	}
	count := len(natural.Weights)
	identity := matrix.New(count, count)
	for k := range count {
		identity.Set(k, k, 1)
	}
	compare.Matrices(t, "holes", linalg.Sandwich(natural.Holes, s.One.Overlap, natural.Holes), identity, 1e-8)
	compare.Matrices(t, "particles", linalg.Sandwich(natural.Particles, s.One.Overlap, natural.Particles), identity, 1e-8)
	// The pairs add up to the transition dipole, which is along x, out of the plane.
	square := linalg.Dot(state.X.Data, state.X.Data) + 2*linalg.Dot(state.X.Data, state.Y.Data) + linalg.Dot(state.Y.Data, state.Y.Data)
	var dipole float64
	for k, weight := range natural.Weights {
		dipole += math.Sqrt(2*weight*square) * linalg.Sandwich(natural.Holes, in.Dipole[0], natural.Particles).At(k, k)
	}
	if !(math.Abs(dipole-state.Dipole[0]) < 1e-8) || math.Abs(dipole) < 0.1 || natural.Weights[0] < 0.99 {
		t.Errorf("weights %v give the dipole %g, want %g", natural.Weights, dipole, state.Dipole[0])
	}
}

func TestStatesOnABlurredOrbitalGetAWarning(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.sto-3g", fixture.Default))
	in.GW = scissors(in, 0)
	in.GW.Sharp[0] = false // the core, from which only states 9 and 10 come
	if result := mustSolve(t, mustNew(t, in, Options{Model: GWBSE, States: 8})); len(result.Warnings) > 0 {
		t.Errorf("warnings %q", result.Warnings)
	}
	result := mustSolve(t, mustNew(t, in, Options{Model: GWBSE}))
	if len(result.Warnings) != 1 || !strings.HasSuffix(result.Warnings[0], ": 9 (orbital 1), 10 (orbital 1)") {
		t.Errorf("warnings %q", result.Warnings)
	}
}

func TestProgressRisesAndInputsStay(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "dinitrogen.cc-pvdz", fixture.Fast))
	copies := func() []matrix.Dense {
		return []matrix.Dense{in.HF.Orbitals.Clone(), in.Vectors.L.Clone(), in.Dipole[2].Clone()}
	}
	before, done := copies(), 0.0
	result := mustSolve(t, mustNew(t, in, Options{Model: HFBSE, States: 1, Progress: func(s Step) {
		if !(s.Done >= done) {
			t.Errorf("progress falls from %g to %g", done, s.Done)
		}
		done = s.Done
	}}))
	if done != 1 || result.Completeness != Counted || result.Iterations == 0 || !reflect.DeepEqual(before, copies()) {
		t.Errorf("progress ends at %g, completeness %q after %d iterations, or an input has changed", done, result.Completeness, result.Iterations)
	}
}

func TestCancellingAtAnyStepStops(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "dinitrogen.cc-pvdz", fixture.Fast))
	for last := 1; last <= 5; last++ {
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		op, err := New(ctx, in, Options{States: 1, Progress: func(Step) {
			if steps++; steps == last {
				cancel()
			}
		}})
		if err == nil {
			_, err = op.Solve(ctx)
		}
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at step %d: error %v", last, err)
		}
	}
}
