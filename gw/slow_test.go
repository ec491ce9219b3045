//go:build slow

package gw

import (
	"testing"

	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

func TestAllReferences(t *testing.T) {
	for _, name := range refdata.Names() {
		t.Run(name, func(t *testing.T) {
			if c, err := refdata.Load(name); err == nil && c.GW == nil {
				t.Skip("no G0W0 reference")
			}
			s := fixture.Reference(t, name, fixture.Default)
			got := mustSolve(t, s, Options{Frozen: s.Reference.Frozen})
			checkReference(t, s, got, 2*meV)
			checkDegeneracy(t, s, got)
		})
	}
}

func TestAllMethodsStartsAndSpins(t *testing.T) {
	checkTopics(t, fixture.Fast, func(refdata.Job) bool { return true })
	checkTopics(t, fixture.Default, func(j refdata.Job) bool { return j.Molecule != "naphthalene" && j.Flags.Start == "" })
}

func TestBenzeneKeepsItsLevels(t *testing.T) {
	s := fixture.Reference(t, "benzene.cc-pvdz", fixture.Default)
	checkLevels(t, s, 6, mustSolve(t, s, Options{Method: QSGW, Frozen: 6}))
}

// Its coefficients reach 340, and multiply the rounding of float32.
func TestNearlyDependentBasisConvergesInSinglePrecision(t *testing.T) {
	s := fixture.Named(t, "hydrogen_chain", "aug-cc-pvdz", fixture.Default)
	options, homo := Options{Method: QSGW}, s.HF(t).Occupied-1
	got := solveSingle(t, s.HF(t), s, options)
	compare.Lists(t, "the frontier energies", got.Energies[homo:homo+2], mustSolve(t, s, options).Energies[homo:homo+2], 2*meV)
}
