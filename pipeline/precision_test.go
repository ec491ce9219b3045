package pipeline_test

import (
	"testing"

	"gridbse/bse"
	"gridbse/internal/testkit/compare"
	"gridbse/pipeline"
)

// High roots reach virtual orbitals with large coefficients, which magnify the rounding of float32.
func TestRoundingTakesLittleOfTheContractInHighRoots(t *testing.T) {
	for _, basis := range []string{"aug-cc-pvdz", "cc-pvqz"} {
		roots := func(tolerance float64) (energies []float64) {
			options := pipeline.Options{Basis: basis, Model: bse.TDHF, TDA: true, States: 100, Solver: bse.Dense, CholeskyTolerance: tolerance}
			for _, s := range mustRun(t, molecule(t, "water"), options).BSE.States {
				energies = append(energies, s.Energy)
			}
			return energies
		}
		// A tolerance just below the default selects float64 throughout.
		compare.Lists(t, "the roots in "+basis, roots(1e-6), roots(0.99e-6), 0.05*meV)
	}
}
