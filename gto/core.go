package gto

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
