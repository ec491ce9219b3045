package hf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// result turns a converged state into what Solve returns.
func (s *system) result(mol gto.Molecule, one *grid.OneElectron, ground state) (*Result, error) {
	r := &Result{
		Energy: ground.energy, NuclearRepulsion: s.repulsion, Occupied: s.occupied, Iterations: s.iterations,
		OrbitalEnergies: ground.levels, Orbitals: s.inFunctions(ground.orbitals), Dropped: s.basis.Cols - s.basis.Rows,
	}
	for _, block := range [][2]int{{0, s.occupied}, {s.occupied, r.Orbitals.Rows}} {
		if err := fixMixing(r.Orbitals.RowRange(block[0], block[1]), ground.levels[block[0]:block[1]]); err != nil {
			return nil, err
		}
	}
	for i := range r.Orbitals.Rows {
		fixSign(r.Orbitals.Row(i))
	}
	for axis := range r.Dipole {
		r.Dipole[axis] = -2 * expectation(r.Orbitals.RowRange(0, s.occupied), one.Dipole[axis])
		for _, a := range mol.Atoms {
			r.Dipole[axis] += float64(a.NuclearCharge()) * a.Position[axis]
		}
	}
	r.Core = plus(one.Kinetic, 1, one.Nuclear.Clone())
	return r, fault.Finite("Hartree-Fock", []float64{r.Energy}, r.OrbitalEnergies, r.Orbitals.Data, r.Dipole[:])
}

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
