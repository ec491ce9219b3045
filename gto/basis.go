package gto

import "math"

// MaxL is the highest angular momentum of a shell: g functions.
const MaxL = 4

// Shell is a general contraction: radial functions of one angular momentum that
// share their primitive Gaussians.
type Shell struct {
	Atom      int // index into Molecule.Atoms
	L         int
	Exponents []float64 // bohr⁻²
	// Coefficients has a row for each radial function and a column for each
	// exponent. As in basis set files, they multiply normalised primitives.
	Coefficients [][]float64
}

// Basis lists the basis functions of a molecule. They are numbered by shell,
// then by radial function, then by angular component, and each has norm 1.
// The shells of one atom are adjacent, in the order of the atoms.
type Basis struct {
	Shells    []Shell
	Cartesian bool
	// Potentials has an entry for each atom whose core the shells leave out, in the order of the atoms.
	Potentials []Potential
}

// Components returns the number of angular components of a shell of angular momentum l.
func (b Basis) Components(l int) int {
	if b.Cartesian {
		return (l + 1) * (l + 2) / 2
	}
	return 2*l + 1
}

// Offsets returns the index of each shell's first function, and last the number of functions.
func (b Basis) Offsets() []int {
	offsets := make([]int, len(b.Shells)+1)
	for i, s := range b.Shells {
		offsets[i+1] = offsets[i] + len(s.Coefficients)*b.Components(s.L)
	}
	return offsets
}

// Functions returns the number of basis functions.
func (b Basis) Functions() int { return b.Offsets()[len(b.Shells)] }

// Weights returns w such that a function of the shell is its Angular polynomial
// times Σₚ w[k][p]·exp(−Exponents[p]·r²), for radial function k.
func (s Shell) Weights() [][]float64 {
	power := float64(s.L) + 1.5
	weights := make([][]float64, len(s.Coefficients))
	for k, c := range s.Coefficients {
		var norm float64
		for p, a := range s.Exponents {
			for q, b := range s.Exponents {
				norm += c[p] * c[q] * math.Pow(2*math.Sqrt(a*b)/(a+b), power)
			}
		}
		weights[k] = make([]float64, len(c))
		for p, a := range s.Exponents {
			weights[k][p] = c[p] * math.Sqrt(2*math.Pow(2*a, power)/(math.Gamma(power)*norm))
		}
	}
	return weights
}
