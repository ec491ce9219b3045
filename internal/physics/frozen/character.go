package frozen

import (
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// dependent is the eigenvalue of an atom's overlap below which a combination of its functions is left out.
const dependent = 1e-6

// coreWeights returns Σₖ⟨k|i⟩² for the lowest count orbitals i. The k are each atom's core
// orbitals: the lowest eigenvectors of the Fock operator Σₚ|p⟩εₚ⟨p| within that atom's
// functions, which cannot mix with a neighbour's valence shell. Those of different atoms
// barely overlap.
func (g Ground) coreWeights(channel reference.Channel, count int) ([]float64, error) {
	weights := make([]float64, count)
	if count == 0 {
		return weights, nil
	}
	atoms, offsets := g.Molecule.WithCores(g.Basis).Atoms, g.Basis.Offsets()
	for first, end := 0, 0; first < len(g.Basis.Shells); first = end {
		atom := g.Basis.Shells[first].Atom
		for end < len(g.Basis.Shells) && g.Basis.Shells[end].Atom == atom {
			end++
		}
		cores := atoms[atom].CoreOrbitals()
		if cores == 0 {
			continue
		}
		overlaps, err := g.atomOverlaps(channel.Orbitals, offsets[first], offsets[end])
		if err != nil {
			return nil, err
		}
		scaled := overlaps.Clone()
		for k := range scaled.Rows {
			for p := range scaled.Row(k) {
				scaled.Row(k)[p] *= channel.Energies[p]
			}
		}
		_, core, err := linalg.EighLowest(linalg.Mul(linalg.N, linalg.T, scaled, overlaps), cores)
		if err != nil {
			return nil, err
		}
		linalg.AddSquares(1, linalg.Mul(linalg.N, linalg.N, core, overlaps.View(0, 0, overlaps.Rows, count)), weights)
	}
	return weights, nil
}

// atomOverlaps returns ⟨k|p⟩ between orthonormal combinations k of the functions lo to hi−1 and the orbitals p.
func (g Ground) atomOverlaps(orbitals matrix.Dense, lo, hi int) (matrix.Dense, error) {
	values, vectors, err := linalg.Eigh(g.Overlap.View(lo, lo, hi-lo, hi-lo))
	if err != nil {
		return matrix.Dense{}, err
	}
	dropped := 0
	for k, value := range values {
		if value < dependent {
			dropped++
			continue
		}
		for mu := range vectors.Row(k) {
			vectors.Row(k)[mu] /= math.Sqrt(value)
		}
	}
	return linalg.Sandwich(vectors.RowRange(dropped, len(values)), g.Overlap.RowRange(lo, hi), orbitals), nil
}
