// Package reference describes the determinant that a response is built on: its
// orbitals, their energies and their occupation, for each spin channel.
package reference

import "gridbse/matrix"

// Channel is the orbitals of one spin, or of both in a closed shell.
type Channel struct {
	Orbitals matrix.Dense // orbitals × functions, the occupied ones first
	Energies []float64    // hartree, one for each orbital
	Occupied int
}

// Reference is one channel for a closed shell, or else α and β.
type Reference []Channel

// Occupation returns the number of electrons in an occupied orbital.
func (r Reference) Occupation() float64 { return 2 / float64(len(r)) }

// Active returns the reference without the lowest orbitals of each channel.
func (r Reference) Active(frozen int) Reference {
	active := make(Reference, len(r))
	for s, c := range r {
		active[s] = Channel{c.Orbitals.RowRange(frozen, c.Orbitals.Rows), c.Energies[frozen:], c.Occupied - frozen}
	}
	return active
}

// Holes returns the occupied orbitals of channel s.
func (r Reference) Holes(s int) matrix.Dense { return r[s].Orbitals.RowRange(0, r[s].Occupied) }

// Particles returns the virtual orbitals of channel s.
func (r Reference) Particles(s int) matrix.Dense {
	return r[s].Orbitals.RowRange(r[s].Occupied, r[s].Orbitals.Rows)
}

// Energies returns the orbital energies of each channel.
func (r Reference) Energies() [][]float64 {
	energies := make([][]float64, len(r))
	for s, c := range r {
		energies[s] = c.Energies
	}
	return energies
}

// Pairs returns the space of the excitations that keep the spin.
func (r Reference) Pairs() Pairs {
	var pairs Pairs
	for _, c := range r {
		pairs = append(pairs, Block{First: pairs.Len(), Holes: c.Occupied, Particles: len(c.Energies) - c.Occupied})
	}
	return pairs
}
