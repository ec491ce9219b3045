package hf_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/hf"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

// diatomic returns two atoms a length in ångström apart, or one if the second is zero.
func diatomic(a, b gto.Element, length float64, charge int) gto.Molecule {
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: a}}, Charge: charge}
	if b != 0 {
		mol.Atoms = append(mol.Atoms, gto.Atom{Element: b, Position: [3]float64{0, 0, length / gto.AngstromPerBohr}})
	}
	return mol
}

// hardCase has the lowest energy that PySCF 2.14 reaches from three guesses (minao, 1e and
// huckel), each followed by its second-order solver and its stability analysis. As
// everywhere, 6-31G has Cartesian d functions.
type hardCase struct {
	mol    gto.Molecule
	basis  string
	energy float64
}

func (c hardCase) check(t *testing.T, tolerance float64) {
	t.Helper()
	got := fixture.New(t, c.mol, c.basis, tolerance).HF(t)
	name := fmt.Sprint(c.mol.Atoms[0].Element, c.mol.Atoms[1:], " at ", tolerance)
	compare.Near(t, name, got.Energy, c.energy, 5*contract[tolerance].perAtom+5e-7)
	if !slices.IsSorted(got.OrbitalEnergies) {
		t.Errorf("%s: orbital energies %.3f", name, got.OrbitalEnergies)
	}
	t.Logf("%s: %d iterations, error %.1e", name, got.Iterations, got.Energy-c.energy)
}

var (
	stretchedNitrogen = hardCase{diatomic(7, 7, 2, 0), "cc-pvdz", -108.468621}
	dioxygen          = hardCase{diatomic(8, 8, 1.21, 0), "cc-pvdz", -149.542465}
	hardCases         = []hardCase{
		stretchedNitrogen,
		dioxygen,
		{diatomic(1, 1, 10, 0), "cc-pvdz", -0.733835},
		{diatomic(1, 9, 4, 0), "cc-pvdz", -99.595340},
		{diatomic(8, 0, 0, -2), "aug-cc-pvdz", -74.435703},
		{diatomic(27, 1, 1.52, 0), "6-31g", -1381.542708},
	}
)

func TestHardGroundStates(t *testing.T) {
	for _, c := range hardCases {
		c.check(t, fixture.Fast)
	}
}

func warns(r *hf.Result, word string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, word) })
}

func TestWarnings(t *testing.T) {
	if r := fixture.New(t, dioxygen.mol, "sto-3g", fixture.Fast).HF(t); !warns(r, "--multiplicity 3") {
		t.Errorf("dioxygen: %q", r.Warnings)
	}
	if r := fixture.New(t, stretchedNitrogen.mol, "sto-3g", fixture.Fast).HF(t); !warns(r, "saddle") {
		t.Errorf("stretched dinitrogen: %q", r.Warnings)
	}
	if r := fixture.Reference(t, "water.cc-pvdz", fixture.Fast).HF(t); len(r.Warnings) > 0 {
		t.Errorf("water: %q", r.Warnings)
	}
}

func trial(s *fixture.System, functional string) hf.Trial {
	return hf.Trial{Molecule: s.Molecule, Basis: s.Basis, One: s.One, Vectors: s.Vectors, Options: hf.Options{Functional: functional}}
}

func TestFactoredHessianFindsTheSameMinimum(t *testing.T) {
	s := fixture.New(t, stretchedNitrogen.mol, "6-31g", fixture.Fast)
	c := trial(s, "")
	c.Factored = true
	got, want := c.Solve(t), s.HF(t)
	compare.Near(t, "energy", got.Energy, want.Energy, 1e-4)
	if !warns(got, "saddle") || got.Stability != hf.Searched || want.Stability != hf.Proved {
		t.Errorf("%s and %s; warnings %q", got.Stability, want.Stability, got.Warnings)
	}
}

func TestHessianIsTheCurvatureOfTheEnergy(t *testing.T) {
	s := fixture.Named(t, "water", "6-31g", fixture.Tight)
	for _, functional := range []string{"", "b3lyp"} {
		for _, charge := range []int{0, 1} {
			for _, factored := range []bool{true, false} {
				c := trial(s, functional)
				c.Factored, c.Molecule.Charge, c.Molecule.Multiplicity = factored, charge, 1+charge
				if factored || functional == "" {
					got, want := c.Curvatures(t)
					compare.Near(t, fmt.Sprint(functional, " charge ", charge, " factored ", factored), got, want, 1e-5*math.Abs(want))
				}
			}
		}
	}
}

func TestNewtonTakesOverFromDIIS(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	got, err := hf.Solve(t.Context(), s.Molecule, s.Basis, s.One, s.Vectors, hf.Options{MaxIterations: 4})
	if err != nil {
		t.Fatal(err)
	}
	compare.Near(t, "energy", got.Energy, s.HF(t).Energy, 1e-9)
	if got.Iterations <= 4 {
		t.Errorf("DIIS alone converged in %d iterations", got.Iterations)
	}
}
