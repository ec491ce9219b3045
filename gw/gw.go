// Package gw computes G0W0 quasiparticle energies on a Hartree-Fock reference,
// with the full frequency dependence of the random-phase screening. Units are atomic.
package gw

import "gridbse/matrix"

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

	// Method is the method that was run; empty means G0W0.
	Method Method
	// Orbitals has rows only after qsGW: all orbitals, the frozen ones too, × functions.
	// They take the place of the start's, and Energies follows their order.
	Orbitals matrix.Dense
	// Beta is nil for a closed shell. Else it holds the Energies, Weights, Sharp
	// and Orbitals of the β electrons, and those above are of the α electrons.
	Beta *Result
}

// Method is a degree of self-consistency.
type Method string

// The methods.
const (
	G0W0 Method = "g0w0" // one shot
	EvGW Method = "evgw" // self-consistent energies
	QSGW Method = "qsgw" // self-consistent energies and orbitals
)

// Size is the predicted cost of Solve, beyond that of its inputs.
type Size struct {
	PeakBytes int64
	Flops     float64
}
