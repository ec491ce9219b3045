// Package gto describes molecules and their Gaussian basis functions.
// Lengths are in bohr.
package gto

import "math"

// Atom is a nucleus at a place.
type Atom struct {
	Element  Element
	Position [3]float64 // bohr
	// Core is the number of electrons that a core potential stands for. Molecule.WithCores sets it.
	Core int
	// Ghost marks an atom that has its element's basis functions, but neither nucleus nor electrons.
	Ghost bool
}

// NuclearCharge returns the charge that the electrons feel: the atomic number, less a
// core that a potential stands for, and 0 for a ghost.
func (a Atom) NuclearCharge() int {
	if a.Ghost {
		return 0
	}
	return int(a.Element) - a.Core
}

// Molecule is a set of nuclei and a total charge.
type Molecule struct {
	Atoms  []Atom
	Charge int
	// Multiplicity is 2S + 1. Zero means that none is declared, and stands for a singlet.
	Multiplicity int
}

// Unpaired returns the excess of α over β electrons.
func (m Molecule) Unpaired() int { return max(m.Multiplicity-1, 0) }

// Occupied returns the number of occupied orbitals of each spin channel: one
// channel for a singlet, else α and β.
func (m Molecule) Occupied() []int {
	paired := (m.Electrons() - m.Unpaired()) / 2
	if m.Unpaired() == 0 {
		return []int{paired}
	}
	return []int{paired + m.Unpaired(), paired}
}

// Electrons returns the number of electrons, without those that core potentials stand for.
func (m Molecule) Electrons() int {
	n := -m.Charge
	for _, a := range m.Atoms {
		n += a.NuclearCharge()
	}
	return n
}

// NuclearRepulsion returns the Coulomb energy of the nuclei in hartree.
func (m Molecule) NuclearRepulsion() float64 {
	var e float64
	for i, a := range m.Atoms {
		for _, b := range m.Atoms[:i] {
			if charges := a.NuclearCharge() * b.NuclearCharge(); charges != 0 {
				e += float64(charges) / distance(a.Position, b.Position)
			}
		}
	}
	return e
}

func distance(a, b [3]float64) float64 {
	return math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2])
}
