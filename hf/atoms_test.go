package hf_test

import (
	"testing"

	"gridbse/gto"
	"gridbse/hf"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

func TestGuessLeavesOutTheCore(t *testing.T) {
	for _, c := range []struct {
		atom  gto.Atom
		want  [4]int
		metal bool
	}{
		{gto.Atom{Element: 1}, [4]int{1}, false},
		{gto.Atom{Element: 26, Ghost: true}, [4]int{}, false},
		{gto.Atom{Element: 26, Core: 10}, [4]int{4, 6, 6}, true},
		{gto.Atom{Element: 30}, [4]int{8, 12, 10}, true},
		{gto.Atom{Element: 37, Core: 28}, [4]int{3, 6}, false},
		{gto.Atom{Element: 53, Core: 28}, [4]int{4, 11, 10}, false},
		{gto.Atom{Element: 53, Core: 46}, [4]int{2, 5}, false},
		{gto.Atom{Element: 56, Core: 46}, [4]int{4, 6}, false},
		{gto.Atom{Element: 56, Core: 54}, [4]int{2}, false},
		{gto.Atom{Element: 64, Core: 28}, [4]int{6, 12, 10, 8}, true},
		{gto.Atom{Element: 78, Core: 60}, [4]int{4, 6, 8}, true},
		{gto.Atom{Element: 82, Core: 78}, [4]int{2, 2}, false},
	} {
		if got, metal := hf.Explicit(c.atom), hf.IsTransitionMetal(c.atom); got != c.want || metal != c.metal {
			t.Errorf("%+v: electrons %v, transition metal %v", c.atom, got, metal)
		}
	}
}

// The energies and the dipoles are those of PySCF 2.14.
func TestCorePotentialsAndGhosts(t *testing.T) {
	hydroxyl := diatomic(8, 1, 0.97, 0)
	hydroxyl.Multiplicity = 2
	hydroxyl.Atoms = append(hydroxyl.Atoms, gto.Atom{Element: 8, Ghost: true, Position: [3]float64{0, 0, 3 / gto.AngstromPerBohr}})
	silver := diatomic(47, 0, 0, 0)
	silver.Multiplicity = 2
	for _, c := range []struct {
		mol            gto.Molecule
		basis          string
		energy, dipole float64
	}{
		{hydroxyl, "6-31g", -75.3635844, 0.84247},
		{diatomic(1, 53, 1.61, 0), "def2-svp", -297.2315255, -0.26298},
		{silver, "def2-svp", -146.0841014, 0},
	} {
		var first float64
		got := solve(t, fixture.New(t, c.mol, c.basis, fixture.Fast), hf.Options{Progress: func(s hf.Step) {
			if s.Iteration == 1 {
				first = s.Energy
			}
		}})
		compare.Near(t, "energy", got.Energy, c.energy, 1e-4)
		compare.Near(t, "energy after the guess", first, c.energy, 0.2)
		compare.Lists(t, "dipole", got.Dipole[:], []float64{0, 0, c.dipole}, 1e-3)
	}
}
