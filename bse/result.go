package bse

import "gridbse/matrix"

// Result is a set of excited states. It is plain data.
type Result struct {
	Model     Model
	Spin      Spin // empty for SpinFree and for an open shell
	TDA       bool
	Screening Screening
	Solver    Solver
	Frozen    int

	States       []State // by ascending energy
	Completeness Completeness
	Iterations   int           // of the iterative solver; 0 if none ran
	Products     int           // vectors that it multiplied by the operator
	Reduced      *ReducedBasis // nil unless the paper's reduced basis was built
	Warnings     []string
}

// State is one root.
type State struct {
	Energy   float64    // hartree; positive, but for the root at zero of a linear radical or an atom
	Strength float64    // the oscillator strength, (2/3)·Energy·|Dipole|²
	Dipole   [3]float64 // e·bohr; the transition dipole √2·Σ dᵢₐ(x+y)ᵢₐ, zero for a triplet
	Residual float64    // hartree; the norm of (Ax + By − ωx, Bx + Ay + ωy)
	// Transitions lists the leading pairs, the weightiest first. There is at least one.
	Transitions []Transition
	// X and Y are the amplitudes, with a row for each occupied orbital that is not
	// frozen and a column for each virtual one. ΣX² − ΣY² = 1, and the largest
	// element of X is positive. With TDA, Y has no rows.
	X, Y matrix.Dense
	// In an open shell X and Y belong to the α electrons and these to the β ones. The
	// sums then run over both, and the dipole has no √2. S2 is then ⟨S²⟩ of the singly
	// excited determinants with the amplitudes X and BetaX, scaled to length 1.
	BetaX, BetaY matrix.Dense
	S2           float64
}

// Transition is one pair of orbitals in a state.
type Transition struct {
	From, To int     // orbitals, numbered from 1 with the frozen ones included
	Weight   float64 // x² − y²; the weights of all pairs sum to 1
	Spin     string  // "alpha" or "beta" in an open shell, and else empty
}

// Completeness is the kind of evidence that no root is missing from a result.
type Completeness string

// The kinds of evidence.
const (
	// Unchecked is no evidence. The reduced solver offers none.
	Unchecked Completeness = "none"
	// Diagonalised means that all roots were computed.
	Diagonalised Completeness = "dense"
	// Counted means that the inertia of a factorisation proves it.
	Counted Completeness = "inertia"
	// Searched means that a search from seeded random vectors found no other root.
	Searched Completeness = "random-search"
)

// ReducedBasis describes the paper's reduced basis.
type ReducedBasis struct {
	Ranks  Ranks
	Block  int       // the number of pairs on which WBarBlock keeps W̄ whole
	Lambda []float64 // hartree; the lowest roots of the truncated problem
	Gamma  []float64 // hartree; the roots of the true problem projected on their vectors, or their real parts

	imaginary float64 // hartree; the largest imaginary part of a projected root
}

// Ranks is the ranks of V, W̄ and W̃ in the truncated problem. WBar is 0 unless
// W̄ is truncated, V is 0 for triplets and WTilde is 0 with TDA.
type Ranks struct{ V, WBar, WTilde int }
