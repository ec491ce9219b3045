package bse

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

func radical(t testing.TB, mol gto.Molecule, charge, multiplicity int, basis string, tolerance float64) *fixture.System {
	mol.Charge, mol.Multiplicity = charge, multiplicity
	return fixture.New(t, mol, basis, tolerance)
}

func waterCation(t *testing.T) Input {
	return inputOf(t, radical(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default).Molecule, 1, 2, "cc-pvdz", fixture.Default))
}

func TestTwoChannelsGiveSingletsAndTripletsTogether(t *testing.T) {
	closed := inputOf(t, fixture.Reference(t, "water.6-31g", fixture.Tight))
	closed.GW = scissors(closed, 1)
	open, ground := closed, *closed.HF
	ground.Beta, open.HF = &closed.HF.Channels()[0], &ground
	open.GW = scissors(open, 1)
	for _, opts := range []Options{{Model: TDHF}, {Model: HFBSE, TDA: true}, {Model: GWBSE, Correlation: LDACorrelation}} {
		opts.Frozen, opts.States = 1, math.MaxInt
		got := mustSolve(t, mustNew(t, open, opts)).States
		var want []State
		for _, opts.Spin = range []Spin{Singlet, Triplet} {
			for _, s := range mustSolve(t, mustNew(t, closed, opts)).States {
				s.S2 = map[Spin]float64{Triplet: 2}[opts.Spin]
				want = append(want, s)
			}
		}
		slices.SortFunc(want, func(a, b State) int { return int(math.Copysign(1, a.Energy-b.Energy)) })
		numbers := func(states []State) (all []float64) {
			for _, s := range states {
				all = append(all, s.Energy, s.Strength, s.S2)
			}
			return all
		}
		compare.Lists(t, "energy, strength and ⟨S²⟩ in turn", numbers(got), numbers(want), 1e-6)
	}
}

func TestOpenShellWithEverySolver(t *testing.T) {
	in := waterCation(t)
	in.GW = scissors(in, 1)
	for _, opts := range []Options{{Model: TDHF, TDA: true}, {Model: GWBSE, Frozen: 1, Correlation: LDACorrelation}} {
		op := mustNew(t, in, opts)
		refined := solveWith(t, op, Refined, 2)
		if refined.Completeness != Counted || refined.Spin != "" {
			t.Errorf("completeness %q, spin %q", refined.Completeness, refined.Spin)
		}
		compare.Lists(t, "the roots", energiesOf(refined), energiesOf(solveWith(t, op, Dense, 2)), op.tolerance.rounding)
		checkWindows(t, op, Window{13, 17})
		checkSpectrum(t, op, SpectrumOptions{Width: 1 * eV})
	}
}

func TestOpenShellStateDescribesItself(t *testing.T) {
	in := waterCation(t)
	state := mustSolve(t, mustNew(t, in, Options{Model: TDHF, Frozen: 1, States: 1})).States[0]
	if lead := state.Transitions[0]; lead.From != 4 || lead.To != 5 || lead.Spin != "beta" || lead.Weight < 0.9 {
		t.Errorf("the leading transition is %+v, want a β electron into the hole", lead)
	}
	compare.Near(t, "⟨S²⟩", state.S2, 0.75, 0.02)
	if _, err := state.NaturalOrbitals(in.HF.Orbitals); err == nil {
		t.Error("one channel's natural orbitals passed for the state's")
	}
	both := must.Get(state.SpinNaturalOrbitals(in.HF.Orbitals, in.HF.Beta.Orbitals))(t)
	compare.Near(t, "the sum of the weights", floats.Sum(both[0].Weights)+floats.Sum(both[1].Weights), 1, 1e-8)
	plus := floats.AddTo(make([]float64, len(state.X.Data)+len(state.BetaX.Data)), slices.Concat(state.X.Data, state.BetaX.Data), slices.Concat(state.Y.Data, state.BetaY.Data))
	var dipole float64
	for _, natural := range both {
		for k, weight := range natural.Weights {
			dipole += math.Sqrt(weight) * floats.Norm(plus, 2) * linalg.Sandwich(natural.Holes, in.Dipole[0], natural.Particles).At(k, k)
		}
	}
	if compare.Near(t, "the dipole of the natural orbitals", dipole, state.Dipole[0], 1e-6); math.Abs(dipole) < 0.05 {
		t.Errorf("the dipole %g tests nothing", dipole)
	}
}

// With one electron, TDHF is exact: its roots are differences of the eigenvalues of the core Hamiltonian.
func TestOneElectronIsExact(t *testing.T) {
	s := radical(t, gto.Molecule{Atoms: []gto.Atom{{Element: 1}}}, 0, 2, "aug-cc-pvdz", fixture.Tight)
	in := inputOf(t, s)
	levels := must.Get(linalg.EigenValues(linalg.Sandwich(in.HF.Orbitals, in.HF.Core, in.HF.Orbitals)))(t)
	floats.AddConst(-levels[0], levels)
	for _, tda := range []bool{false, true} {
		result := mustSolve(t, mustNew(t, in, Options{Model: TDHF, TDA: tda}))
		compare.Lists(t, "the roots", energiesOf(result), levels[1:], 1e-6)
		compare.Near(t, "⟨S²⟩", result.States[0].S2, 0.75, 1e-10)
	}
}

func TestOpenShellRefusals(t *testing.T) {
	in := waterCation(t)
	for phrase, opts := range map[string]Options{
		"spin-free model is for closed shells": {},
		"drop --spin":                          {Model: HFBSE, Spin: Singlet},
		"--solver refined or dense":            {Model: HFBSE, Solver: Reduced},
		"without --eps":                        {Model: HFBSE, Eps: 0.1},
		"freeze at most 4":                     {Model: HFBSE, Frozen: 5},
	} {
		_, err := New(t.Context(), in, opts)
		checkError(t, err, fault.ErrInput, phrase)
		_, err = Estimate(Sizes{Functions: 24, Occupied: 5, Unpaired: 1, Rank: 200}, opts)
		checkError(t, err, fault.ErrInput, phrase)
	}
	_, err := New(t.Context(), Input{HF: in.HF, Vectors: in.Vectors, Dipole: in.Dipole}, Options{Model: TDHF})
	checkError(t, err, fault.ErrInput, "Input.Overlap")
}
