package bse

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// NaturalOrbitals is a state as a short sum of pairs of a hole and a particle.
type NaturalOrbitals struct {
	Weights          []float64    // descending; they sum to 1
	Holes, Particles matrix.Dense // a row for each weight, a column for each basis function
}

// NaturalOrbitals returns the natural transition orbitals of the state: the singular
// vectors of X+Y, without those of negligible weight. The orbitals are all those
// of the Hartree-Fock result that the state was computed from.
func (s State) NaturalOrbitals(orbitals matrix.Dense) (NaturalOrbitals, error) {
	density := s.X.Clone()
	for i := range s.Y.Rows {
		floats.Add(density.Row(i), s.Y.Row(i))
	}
	values, vectors, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, density, density))
	if err != nil {
		return NaturalOrbitals{}, err
	}
	var natural NaturalOrbitals
	total, holes := floats.Sum(values), matrix.New(len(values), len(values))
	for k := len(values) - 1; k >= 0 && values[k] > 1e-10*total; k-- {
		copy(holes.Row(len(natural.Weights)), vectors.Row(k))
		natural.Weights = append(natural.Weights, values[k]/total)
	}
	holes = holes.RowRange(0, len(natural.Weights))
	particles := linalg.Mul(linalg.N, linalg.N, holes, density)
	for k, weight := range natural.Weights {
		floats.Scale(1/math.Sqrt(weight*total), particles.Row(k))
	}
	occupied := orbitals.Rows - s.X.Cols
	natural.Holes = linalg.Mul(linalg.N, linalg.N, holes, orbitals.RowRange(occupied-s.X.Rows, occupied))
	natural.Particles = linalg.Mul(linalg.N, linalg.N, particles, orbitals.RowRange(occupied, orbitals.Rows))
	return natural, nil
}
