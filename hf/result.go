package hf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/fock"
	"gridbse/matrix"
)

// result turns a converged state into what Solve returns.
func (s *system) result(mol gto.Molecule, one *grid.OneElectron, ground state) (*Result, error) {
	r := &Result{
		Energy: ground.energy, NuclearRepulsion: s.repulsion, Iterations: s.iterations, Dropped: s.basis.Cols - s.basis.Rows,
		S2: spinSquared(ground), Functional: s.method.functional, Core: s.method.core.Core,
	}
	for _, a := range mol.Atoms {
		floats.AddScaled(r.Dipole[:], float64(a.NuclearCharge()), a.Position[:])
	}
	channels := slices.Clone(ground.Reference)
	for spin := range channels {
		c := &channels[spin]
		c.Orbitals = s.inFunctions(c.Orbitals)
		for _, block := range [][2]int{{0, c.Occupied}, {c.Occupied, c.Orbitals.Rows}} {
			if err := fixMixing(c.Orbitals.RowRange(block[0], block[1]), c.Energies[block[0]:block[1]]); err != nil {
				return nil, err
			}
		}
		for i := range c.Orbitals.Rows {
			fixSign(c.Orbitals.Row(i))
		}
		for axis := range r.Dipole {
			r.Dipole[axis] -= channels.Occupation() * fock.Expectation(channels.Holes(spin), one.Dipole[axis])
		}
		if err := fault.Finite(s.method.name, []float64{r.Energy}, c.Energies, c.Orbitals.Data, r.Dipole[:]); err != nil {
			return nil, err
		}
	}
	r.Orbitals, r.OrbitalEnergies, r.Occupied = channels[0].Orbitals, channels[0].Energies, channels[0].Occupied
	if len(channels) > 1 {
		r.Beta = &channels[1]
	}
	return r, nil
}

// spinSquared returns ⟨S²⟩ = S(S + 1) + Nᵦ − Σ ⟨iα|jβ⟩², over the occupied orbitals.
func spinSquared(at state) float64 {
	if len(at.Reference) == 1 {
		return 0
	}
	alpha, beta := at.Holes(0), at.Holes(1)
	overlap := linalg.Mul(linalg.N, linalg.T, alpha, beta).Data
	return pureSpin(alpha.Rows-beta.Rows) + max(float64(beta.Rows)-linalg.Dot(overlap, overlap), 0)
}

// pureSpin returns S(S + 1) for so many unpaired electrons.
func pureSpin(unpaired int) float64 { return float64(unpaired*(unpaired+2)) / 4 }

// fixMixing rotates each set of orbitals that are level to rounding, which would otherwise
// decide how they mix, so that they diagonalise a fixed weighting of the functions.
func fixMixing(orbitals matrix.Dense, levels []float64) error {
	const level = 1e-10 // hartree
	for lo, hi := 0, 0; lo < len(levels); lo = hi {
		for hi < len(levels) && levels[hi]-levels[lo] < level {
			hi++
		}
		if hi-lo == 1 {
			continue
		}
		set := orbitals.RowRange(lo, hi)
		weighted := set.Clone()
		for i := range weighted.Data {
			weighted.Data[i] *= math.Sqrt(float64(1 + i%set.Cols))
		}
		_, rotation, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, weighted, set))
		if err != nil {
			return err
		}
		set.CopyFrom(linalg.Mul(linalg.N, linalg.N, rotation, set))
	}
	return nil
}

// fixSign makes an orbital's first large coefficient positive. The very largest would
// not do: symmetry makes ties, which rounding would decide.
func fixSign(orbital []float64) {
	large := 0.77 * floats.Norm(orbital, math.Inf(1))
	if i := slices.IndexFunc(orbital, func(c float64) bool { return math.Abs(c) >= large }); i >= 0 && orbital[i] < 0 {
		floats.Scale(-1, orbital)
	}
}
