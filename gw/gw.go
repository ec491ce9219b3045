// Package gw computes G0W0 quasiparticle energies on a Hartree-Fock reference,
// with the full frequency dependence of the random-phase screening. Units are atomic.
package gw

// Options controls Solve. The zero value works.
type Options struct {
	// Frozen is the number of lowest orbitals left out of the screening and the self-energy.
	Frozen int
	// MaxMemory is the budget in bytes for the work arrays. Zero means no limit.
	MaxMemory int64
	// Progress, if not nil, is called with the finished fraction of the work.
	Progress func(done float64)
}

// Result has one entry for each orbital that is not frozen, in the order of the
// Hartree-Fock orbitals, which need not be that of the quasiparticle energies.
type Result struct {
	Energies []float64 // hartree
	Weights  []float64 // the share of the spectral function at that energy, between 0 and 1
	// Sharp tells whether the energy is a root of the quasiparticle equation that holds
	// most of the weight. If not, it is the highest peak of the broadened spectral
	// function, and the weight is what lies within the broadening.
	Sharp    []bool
	Warnings []string
}

// Size is the predicted cost of Solve, beyond that of its inputs.
type Size struct {
	PeakBytes int64
	Flops     float64
}
