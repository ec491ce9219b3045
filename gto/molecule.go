// Package gto describes molecules and their Gaussian basis functions.
// Lengths are in bohr.
package gto

import "math"

// Atom is a nucleus at a place.
type Atom struct {
	Element  Element
	Position [3]float64 // bohr
}

// Molecule is a set of nuclei and a total charge.
type Molecule struct {
	Atoms  []Atom
	Charge int
}

// Electrons returns the number of electrons.
func (m Molecule) Electrons() int {
	n := -m.Charge
	for _, a := range m.Atoms {
		n += int(a.Element)
	}
	return n
}

// NuclearRepulsion returns the Coulomb energy of the nuclei in hartree.
func (m Molecule) NuclearRepulsion() float64 {
	var e float64
	for i, a := range m.Atoms {
		for _, b := range m.Atoms[:i] {
			e += float64(a.Element*b.Element) / distance(a.Position, b.Position)
		}
	}
	return e
}

func distance(a, b [3]float64) float64 {
	return math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2])
}

// CoreOrbitals returns the number of core orbitals: for each atom, those of the
// noble gas before it. That is 1 for lithium to neon, 5 for sodium to argon and
// 9 for potassium to krypton.
func (m Molecule) CoreOrbitals() int {
	n := 0
	for _, a := range m.Atoms {
		n += int(a.Element.gasBefore()) / 2
	}
	return n
}
