package gto_test

import (
	"testing"

	"gridbse/gto"
)

func TestCoreOrbitalsOfAtoms(t *testing.T) {
	for _, c := range []struct {
		element         gto.Element
		potential, want int
	}{
		{1, 0, 0}, {2, 0, 0}, {3, 0, 1}, {10, 0, 1}, {11, 0, 5}, {18, 0, 5}, {19, 0, 5}, {30, 0, 5}, {31, 0, 9}, {36, 0, 9},
		{37, 0, 14}, {53, 0, 18}, {55, 0, 23},
		{17, 10, 0}, {29, 10, 0}, {37, 28, 0}, {47, 28, 0}, {53, 28, 4}, {53, 46, 0}, {56, 46, 0}, {58, 28, 9}, {79, 60, 0}, {82, 60, 0}, {92, 60, 9},
	} {
		if got := (gto.Atom{Element: c.element, Core: c.potential}).CoreOrbitals(); got != c.want {
			t.Errorf("%v with a potential for %d electrons has %d core orbitals, want %d", c.element, c.potential, got, c.want)
		}
	}
}

func TestCoreOrbitalsOfMolecules(t *testing.T) {
	for name, c := range map[string]struct {
		mol  gto.Molecule
		want int
	}{
		"potassium fluoride": {gto.Molecule{Atoms: []gto.Atom{{Element: 19}, {Element: 9}}}, 6},
		"neon and a ghost":   {gto.Molecule{Atoms: []gto.Atom{{Element: 10}, {Element: 18, Ghost: true}}}, 1},
		"quartet lithium":    {gto.Molecule{Atoms: []gto.Atom{{Element: 3}}, Multiplicity: 4}, 0},
		"stripped magnesium": {gto.Molecule{Atoms: []gto.Atom{{Element: 12}}, Charge: 8}, 2},
	} {
		if got := c.mol.CoreOrbitals(); got != c.want {
			t.Errorf("%s has %d core orbitals, want %d", name, got, c.want)
		}
	}
}
