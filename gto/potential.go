package gto

import "slices"

// Potential is a core potential on one atom: U = Local(r) + Σₗ Projected[l](r)·Σₘ|lm⟩⟨lm|.
type Potential struct {
	Atom      int // index into Molecule.Atoms
	Electrons int // those that it stands for
	Local     []PotentialTerm
	Projected [][]PotentialTerm // by l
}

// PotentialTerm is Coefficient·r^(Power−2)·exp(−Exponent·r²), in hartree.
type PotentialTerm struct {
	Power       int
	Exponent    float64
	Coefficient float64
}

// WithCores returns a copy of the molecule in which each atom's Core is that of its
// potential in the basis, or 0. The stages call it themselves.
func (m Molecule) WithCores(basis Basis) Molecule {
	m.Atoms = slices.Clone(m.Atoms)
	for i := range m.Atoms {
		m.Atoms[i].Core = 0
	}
	for _, p := range basis.Potentials {
		m.Atoms[p.Atom].Core = p.Electrons
	}
	return m
}
