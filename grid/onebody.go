package grid

import "gridbse/matrix"

// OneElectron holds the one-electron integrals as symmetric N × N matrices, in atomic units.
type OneElectron struct {
	Overlap matrix.Dense
	Kinetic matrix.Dense
	// Nuclear is the attraction to all nuclei.
	Nuclear matrix.Dense
	// OwnNuclear is, for two functions on one atom, the attraction to that atom's
	// nucleus alone, and zero elsewhere: what a calculation on the free atom needs.
	OwnNuclear matrix.Dense
	// Dipole is ⟨μ|r|ν⟩ about the origin of the molecule's coordinates.
	Dipole [3]matrix.Dense
}
