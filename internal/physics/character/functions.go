package character

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"gridbse/gto"
	"gridbse/internal/physics/angular"
)

// functions evaluates a basis at scattered points.
type functions struct {
	mol     gto.Molecule
	shells  []gto.Shell
	weights [][][]float64 // by shell, radial function and primitive
	angular [gto.MaxL + 1][][]gto.Monomial
}

func newFunctions(mol gto.Molecule, basis gto.Basis) *functions {
	f := &functions{mol: mol, shells: basis.Shells}
	for _, s := range basis.Shells {
		f.weights = append(f.weights, s.Weights())
		if f.angular[s.L] == nil {
			f.angular[s.L] = basis.Angular(s.L)
		}
	}
	return f
}

// faded is the exponent times r² past which a primitive is left out; exp(−25) is 10⁻¹¹.
const faded = 25

// at sets values to the functions at a point, times a scale.
func (f *functions) at(point r3.Vec, scale float64, values []float64) {
	clear(values)
	var components [(gto.MaxL + 1) * (gto.MaxL + 2) / 2]float64
	for i, s := range f.shells {
		d := r3.Sub(point, position(f.mol.Atoms[s.Atom]))
		squared, n, ready := r3.Norm2(d), len(f.angular[s.L]), false
		for p, exponent := range s.Exponents {
			if exponent*squared > faded {
				continue
			}
			if !ready {
				for m, polynomial := range f.angular[s.L] {
					components[m] = scale * angular.At(polynomial, [3]float64{d.X, d.Y, d.Z})
				}
				ready = true
			}
			gaussian := math.Exp(-exponent * squared)
			for k, weights := range f.weights[i] {
				for m, a := range components[:n] {
					values[k*n+m] += weights[p] * gaussian * a
				}
			}
		}
		values = values[len(f.weights[i])*n:]
	}
}
