package pipeline_test

import (
	"testing"

	"gridbse/bse"
	"gridbse/pipeline"
)

// High roots reach virtual orbitals with large coefficients, which magnify the rounding of float32.
func TestRoundingTakesLittleOfTheContractInHighRoots(t *testing.T) {
	allowed := contract(pipeline.Default)
	for _, c := range [][2]string{{"water", "aug-cc-pvdz"}, {"water", "cc-pvqz"}, {"dinitrogen", "aug-cc-pvtz"}, {"hydrogen_chain", "cc-pvdz"}} {
		name, basis := c[0], c[1]
		t.Run(name+"/"+basis, func(t *testing.T) {
			run := func(tolerance float64) *pipeline.Result {
				return mustRun(t, molecule(t, name), pipeline.Options{Basis: basis, Model: bse.TDHF, TDA: true, States: 100, Solver: bse.Dense, CholeskyTolerance: tolerance})
			}
			// A tolerance just below the default selects float64 throughout.
			agree(t, run(1e-6), run(0.99e-6), allowed.hfPerAtom, 0.05*meV, allowed.strength)
		})
	}
}

// Lithium's orbitals near the core have large coefficients, although its basis is far from dependent.
func TestHighRootsOfALightMetalKeepTheContract(t *testing.T) {
	for _, basis := range []string{"aug-cc-pvdz", "cc-pvtz"} {
		run := func(accuracy pipeline.Accuracy) *pipeline.Result {
			return mustRun(t, molecule(t, "lithium_hydride"), pipeline.Options{Basis: basis, Model: bse.TDHF, TDA: true, States: 100, Solver: bse.Dense, Accuracy: accuracy})
		}
		exact := run(pipeline.Tight)
		for _, accuracy := range []pipeline.Accuracy{pipeline.Fast, pipeline.Default} {
			t.Run(basis+"/"+string(accuracy), func(t *testing.T) {
				allowed := contract(accuracy)
				agree(t, run(accuracy), exact, allowed.hfPerAtom, allowed.root, allowed.strength)
			})
		}
	}
}
