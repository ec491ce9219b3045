package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// FixPhases overwrites the orbitals, whose energies ascend, with those of a fixed
// sign and a fixed mixing within each level, which rounding would otherwise decide.
func (c Channel) FixPhases() error {
	for _, block := range [][2]int{{0, c.Occupied}, {c.Occupied, c.Orbitals.Rows}} {
		if err := fixMixing(c.Orbitals.RowRange(block[0], block[1]), c.Energies[block[0]:block[1]]); err != nil {
			return err
		}
	}
	for i := range c.Orbitals.Rows {
		fixSign(c.Orbitals.Row(i))
	}
	return nil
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
