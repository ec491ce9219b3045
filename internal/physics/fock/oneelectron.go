package fock

import (
	"context"

	"gridbse/matrix"
)

// OneElectron is the kinetic energy and the attraction of the nuclei and their core
// potentials. It takes no memory, and no time that counts.
type OneElectron struct{ Core matrix.Dense }

// Add implements Term.
func (t OneElectron) Add(_ context.Context, occupied, fock []matrix.Dense) (energy float64, err error) {
	for s, orbitals := range occupied {
		add(1, t.Core, fock[s])
		energy += occupation(occupied) * Expectation(orbitals, t.Core)
	}
	return energy, nil
}

// AddResponse implements Term: this one does not depend on the orbitals.
func (OneElectron) AddResponse(_ context.Context, _, _, _ []matrix.Dense) error { return nil }
