package gto

import "slices"

// coreRule gives the electrons that count as core, up to each element. They are those of
// the noble gas before it, except where that gas's outer s and p shell polarises, or lies
// among the valence levels of a neighbour or among an f shell.
var coreRule = [...]struct {
	last      Element
	electrons int
}{
	{2, 0},
	{10, 2},
	{30, 10},  // from potassium to zinc, 3s and 3p stay active
	{36, 18},  // 3d stays active
	{48, 28},  // from rubidium to cadmium, 4s and 4p stay active
	{54, 36},  // 4d stays active
	{86, 46},  // 4f, 5s and 5p stay active
	{118, 78}, // 5f, 6s and 6p stay active
}

// CoreOrbitals returns the number of the atom's core orbitals that no potential stands for.
// Without a potential that is 1 for lithium to neon, 5 for sodium to zinc, 9 for gallium
// to krypton, 14 to cadmium, 18 to xenon, 23 to radon and 39 beyond. A ghost has none.
func (a Atom) CoreOrbitals() int {
	for _, row := range coreRule {
		if a.Element <= row.last && !a.Ghost {
			return max(row.electrons-a.Core, 0) / 2
		}
	}
	return 0
}

// CoreOrbitals returns the sum of the atoms' core orbitals, but no more than either spin
// has occupied. With core potentials, call it on the result of WithCores.
func (m Molecule) CoreOrbitals() int {
	n := 0
	for _, a := range m.Atoms {
		n += a.CoreOrbitals()
	}
	return max(min(n, slices.Min(m.Occupied())), 0)
}
