package quadrature

import (
	"math"

	"gridbse/gto"
)

// atomFunctions is the basis functions of one atom.
type atomFunctions struct {
	centre [3]float64
	shells []shell
}

type shell struct {
	l, first  int // first is the index of its first function
	exponents []float64
	weights   [][]float64 // as gto.Shell.Weights gives them
	// reach holds, for each primitive, the squared distance beyond which it is negligible.
	reach []float64
}

func functionsByAtom(mol gto.Molecule, basis gto.Basis, cutoff float64) []atomFunctions {
	atoms, offsets := make([]atomFunctions, len(mol.Atoms)), basis.Offsets()
	for i, s := range basis.Shells {
		own := shell{l: s.L, first: offsets[i], exponents: s.Exponents, weights: s.Weights()}
		for p, exponent := range s.Exponents {
			var height float64
			for _, w := range own.weights {
				height = max(height, math.Abs(w[p]))
			}
			own.reach = append(own.reach, squaredReach(s.L, exponent, height/cutoff))
		}
		atoms[s.Atom].centre = mol.Atoms[s.Atom].Position
		atoms[s.Atom].shells = append(atoms[s.Atom].shells, own)
	}
	return atoms
}

// squaredReach returns the r² at which height·rˡ·exp(−exponent·r²) has fallen to 1.
func squaredReach(l int, exponent, height float64) float64 {
	squared := 1.0
	for range 4 {
		squared = max(math.Log(height)+float64(l)/2*math.Log(max(squared, 1)), 0) / exponent
	}
	return squared
}
