package pipeline

import (
	"slices"

	"gridbse/hf"
	"gridbse/matrix"
)

// Channels returns the orbitals that the states refer to, frozen ones included: one
// channel for a closed shell, else α and β. They are those of qsGW, with its energies,
// if that was run, and else those of the ground state. A result without a ground
// state has none, and one read from JSON has no coefficients.
func (r *Result) Channels() []hf.Channel {
	if r.HF == nil {
		return nil
	}
	channels := r.HF.channels()
	replace := func(c *hf.Channel, orbitals matrix.Dense, energies []float64) {
		if orbitals.Rows > 0 {
			c.Orbitals, c.Energies = orbitals, slices.Concat(c.Energies[:len(c.Energies)-len(energies)], energies)
		}
	}
	if q := r.GW; q != nil {
		replace(&channels[0], q.Orbitals, q.Energies)
		if q.Beta != nil {
			replace(&channels[1], q.Beta.Orbitals, q.Beta.Energies)
		}
	}
	return channels
}

func (g *HF) channels() []hf.Channel {
	channels := []hf.Channel{{Orbitals: g.Orbitals, Energies: g.OrbitalEnergies, Occupied: g.Occupied}}
	if b := g.Beta; b != nil {
		channels = append(channels, hf.Channel{Orbitals: b.Orbitals, Energies: b.OrbitalEnergies, Occupied: b.Occupied})
	}
	return channels
}
