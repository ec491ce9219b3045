package pipeline

import (
	"slices"

	"gridbse/hf"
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
	for s, q := 0, r.GW.forBSE(); q != nil && q.Orbitals.Rows > 0; s, q = s+1, q.Beta {
		channels[s].Orbitals, channels[s].Energies = q.Orbitals, slices.Concat(q.FrozenEnergies, q.Energies)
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
