package bse

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// generalRoots returns the magnitudes of the textbook operator's roots, ascending, whether or not it is stable.
func generalRoots(t *testing.T, in Input, opts Options) (roots []float64) {
	sum, diff := textbook(t, in, opts)
	var eigen mat.Eigen
	if !eigen.Factorize(mat.NewDense(sum.Rows, sum.Rows, linalg.Mul(linalg.N, linalg.N, sum, diff).Data), mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	for _, square := range eigen.Values(nil) {
		roots = append(roots, math.Sqrt(cmplx.Abs(square)))
	}
	slices.Sort(roots)
	return roots
}

func hydroxyl(t *testing.T) Input {
	return inputOf(t, radical(t, fixture.Turned(must.Get(molecules.Get("hydroxide"))(t), 1), 0, 2, "6-31g*", fixture.Default))
}

// lowered returns the input with the Hartree-Fock energies as quasiparticle ones, and the empty β orbital of the π level lowered.
func lowered(in Input, by float64) Input {
	in.GW = scissors(in, 0)
	in.GW.Energies, in.GW.Beta.Energies = in.HF.OrbitalEnergies, slices.Clone(in.HF.Beta.Energies)
	in.GW.Beta.Energies[in.HF.Beta.Occupied] -= by
	return in
}

func TestATurnIsExplainedAndMovesNoOtherRoot(t *testing.T) {
	oh := hydroxyl(t)
	boron := inputOf(t, radical(t, gto.Molecule{Atoms: []gto.Atom{{Element: 5}}}, 0, 2, "6-31g*", fixture.Default))
	high := mustSolve(t, mustNew(t, oh, Options{Model: HFBSE, TDA: true, States: 1})).States[0].Energy
	for name, c := range map[string]struct {
		in    Input
		opts  Options
		turns int
		zero  bool
	}{
		"exactly zero": {oh, Options{Model: TDHF}, 1, true},
		"small":        {oh, Options{Model: TDHF, TDA: true}, 1, false},
		"high":         {oh, Options{Model: HFBSE}, 1, false},
		"near zero":    {lowered(oh, high-0.002), Options{Model: GWBSE, TDA: true}, 1, false},
		"imaginary":    {lowered(oh, high), Options{Model: GWBSE}, 1, true},
		"negative":     {lowered(oh, high+0.03), Options{Model: GWBSE}, 1, true},
		"negative TDA": {lowered(oh, high+0.01), Options{Model: GWBSE, TDA: true}, 1, true},
		"atom":         {boron, Options{Model: TDHF}, 2, true},
	} {
		t.Run(name, func(t *testing.T) {
			op, want := mustNew(t, c.in, c.opts), generalRoots(t, c.in, c.opts)
			if c.zero {
				clear(want[:c.turns])
			}
			for _, solver := range []Solver{Refined, Dense} {
				result := solveWith(t, op, solver, 3)
				compare.Lists(t, "the roots", energiesOf(result)[:3], want[:3], 2e-6)
				if len(result.Warnings) != c.turns || !warns(result, "state 1 only turns") {
					t.Errorf("warnings %q", result.Warnings)
				}
			}
			for low, first := range map[float64]int{0: 0, want[c.turns-1] + 1e-3: c.turns} {
				op.opts.Window = &Window{low, want[c.turns] + 1e-3}
				compare.Lists(t, "the window's roots", energiesOf(mustSolve(t, op))[:c.turns+1-first], want[first:c.turns+1], 2e-6)
			}
		})
	}
}

func TestARootAtZeroLeavesTheSpectrum(t *testing.T) {
	op := mustNew(t, hydroxyl(t), Options{Model: TDHF})
	var trace float64
	for _, s := range solveWith(t, op, Dense, math.MaxInt).States[1:] {
		trace += 2 * floats.Dot(s.Dipole[:], s.Dipole[:]) / s.Energy
	}
	alpha := must.Get(op.Polarizability(t.Context()))(t)
	compare.Near(t, "the polarisability's trace", alpha[0][0]+alpha[1][1]+alpha[2][2], trace, 1e-5)
	must.Get(op.Spectrum(t.Context(), SpectrumOptions{}))(t)
}

func TestALinearRadicalCanStillBeUnstable(t *testing.T) {
	in := lowered(hydroxyl(t), 0)
	in.GW.Energies = slices.Clone(in.GW.Energies)
	in.GW.Energies[in.HF.Occupied] -= 0.45 // the σ* orbital, which no rotation fills
	_, err := New(t.Context(), in, Options{Model: GWBSE})
	checkError(t, err, fault.ErrNumerical, "unstable", "multiplicity")
}
