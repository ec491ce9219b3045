// Package hf solves the closed-shell Hartree-Fock equations, FC = SCε, from the
// Cholesky vectors of the two-electron integrals. Units are atomic.
package hf

import "gridbse/matrix"

// Options controls Solve. The zero value works.
type Options struct {
	// Tolerance bounds the orbital gradient, the Frobenius norm of the Fock matrix
	// between occupied and virtual orbitals, in hartree. Zero derives it from the
	// tolerance of the Cholesky vectors, so that neither error hides the other.
	Tolerance float64
	// MaxIterations limits the steps of each run of DIIS or of Newton's method. Zero means 100.
	MaxIterations int
	// Progress, if not nil, is called after each step.
	Progress func(Step)
}

// Step reports one iteration.
type Step struct {
	Iteration int     // from 1
	Energy    float64 // hartree, with the nuclear repulsion
	Gradient  float64 // hartree; see Options.Tolerance
}

// Result is a converged ground state.
type Result struct {
	Energy           float64 // hartree, with the nuclear repulsion
	NuclearRepulsion float64 // hartree
	Occupied         int     // the number of doubly occupied orbitals, which come first
	Iterations       int
	OrbitalEnergies  []float64    // hartree, ascending
	Orbitals         matrix.Dense // orbitals × functions, orthonormal under the overlap
	Dipole           [3]float64   // e·bohr, about the origin of the coordinates
	Dropped          int          // nearly dependent combinations of functions left out
	Warnings         []string
}

// Size is the predicted cost of Solve, beyond that of its inputs.
type Size struct {
	PeakBytes int64
	Flops     float64
}
