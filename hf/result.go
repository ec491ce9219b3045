package hf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/grid"
	"gridbse/gto"
)

// result turns a converged state into what Solve returns.
func (s *system) result(mol gto.Molecule, one *grid.OneElectron, ground state) *Result {
	r := &Result{
		Energy: ground.energy, NuclearRepulsion: s.repulsion, Occupied: s.occupied, Iterations: s.iterations,
		OrbitalEnergies: ground.levels, Orbitals: s.inFunctions(ground.orbitals), Dropped: s.basis.Cols - s.basis.Rows,
	}
	for i := range r.Orbitals.Rows {
		fixSign(r.Orbitals.Row(i))
	}
	for axis := range r.Dipole {
		r.Dipole[axis] = -2 * expectation(r.Orbitals.RowRange(0, s.occupied), one.Dipole[axis])
		for _, a := range mol.Atoms {
			r.Dipole[axis] += float64(a.Element) * a.Position[axis]
		}
	}
	return r
}

// fixSign makes an orbital's first large coefficient positive. The very largest would
// not do: symmetry makes ties, which rounding would decide.
func fixSign(orbital []float64) {
	large := 0.77 * floats.Norm(orbital, math.Inf(1))
	if i := slices.IndexFunc(orbital, func(c float64) bool { return math.Abs(c) >= large }); i >= 0 && orbital[i] < 0 {
		floats.Scale(-1, orbital)
	}
}
