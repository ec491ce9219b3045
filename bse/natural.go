package bse

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// NaturalOrbitals is a state as a short sum of pairs of a hole and a particle.
type NaturalOrbitals struct {
	Weights          []float64    // descending; they sum to 1, in an open shell over both spins
	Holes, Particles matrix.Dense // a row for each weight, a column for each basis function
}

// negligibleWeight is the weight below which rounding decides a pair's orbitals.
const negligibleWeight = 1e-10

// NaturalOrbitals returns the natural transition orbitals of a closed shell's state: the
// singular vectors of X+Y, without those of negligible weight. The orbitals are all those
// that the state was computed from: of the ground state, or of qsGW if that was run.
func (s State) NaturalOrbitals(orbitals matrix.Dense) (NaturalOrbitals, error) {
	if s.BetaX.Rows > 0 {
		return NaturalOrbitals{}, errors.New("the state of an open shell has natural orbitals for each spin; use SpinNaturalOrbitals")
	}
	both, err := s.SpinNaturalOrbitals(orbitals, matrix.Dense{})
	return both[0], err
}

// SpinNaturalOrbitals is NaturalOrbitals for an open shell: those of α and those of β.
// A spin that takes no part in the state has no weights.
func (s State) SpinNaturalOrbitals(alpha, beta matrix.Dense) (natural [2]NaturalOrbitals, err error) {
	densities, total := [2]matrix.Dense{transitionDensity(s.X, s.Y), transitionDensity(s.BetaX, s.BetaY)}, 0.0
	for _, density := range densities {
		total += floats.Dot(density.Data, density.Data)
	}
	for spin, orbitals := range [2]matrix.Dense{alpha, beta} {
		if len(densities[spin].Data) > 0 && err == nil {
			natural[spin], err = naturalOrbitals(densities[spin], total, orbitals)
		}
	}
	return natural, err
}

func transitionDensity(x, y matrix.Dense) matrix.Dense {
	density := x.Clone()
	for i := range y.Rows {
		floats.Add(density.Row(i), y.Row(i))
	}
	return density
}

// naturalOrbitals decomposes one channel's X+Y, with weights in units of total.
func naturalOrbitals(density matrix.Dense, total float64, orbitals matrix.Dense) (NaturalOrbitals, error) {
	values, vectors, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, density, density))
	if err != nil {
		return NaturalOrbitals{}, err
	}
	var natural NaturalOrbitals
	holes := matrix.New(len(values), len(values))
	for k := len(values) - 1; k >= 0 && values[k] > negligibleWeight*total; k-- {
		copy(holes.Row(len(natural.Weights)), vectors.Row(k))
		natural.Weights = append(natural.Weights, values[k]/total)
	}
	holes = holes.RowRange(0, len(natural.Weights))
	particles := linalg.Mul(linalg.N, linalg.N, holes, density)
	for k, weight := range natural.Weights {
		floats.Scale(1/math.Sqrt(weight*total), particles.Row(k))
	}
	occupied := orbitals.Rows - density.Cols
	natural.Holes = linalg.Mul(linalg.N, linalg.N, holes, orbitals.RowRange(occupied-density.Rows, occupied))
	natural.Particles = linalg.Mul(linalg.N, linalg.N, particles, orbitals.RowRange(occupied, orbitals.Rows))
	return natural, nil
}
