package hf_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

// contract holds, for each accuracy, the error allowed in the energy for each atom,
// and in an excitation energy, to which the orbital energies near the gap are held.
var contract = map[float64]struct{ perAtom, level float64 }{
	fixture.Fast:    {5e-5, 1.8e-4},
	fixture.Default: {1e-6, 7.3e-6},
	fixture.Tight:   {2e-8, 1.8e-7},
}

func checkReference(t *testing.T, name string, tolerance float64) {
	t.Helper()
	s := fixture.Reference(t, name, tolerance)
	got, want, allowed := s.HF(t), s.Reference.HF, contract[tolerance]
	if got.Dropped != 0 || got.Occupied != s.Reference.Occupied {
		t.Fatalf("%s: %d occupied and %d dropped orbitals", name, got.Occupied, got.Dropped)
	}
	gap := func(levels []float64) float64 { return levels[got.Occupied] - levels[got.Occupied-1] }
	energy := compare.Near(t, name+" energy", got.Energy, want.Energy, allowed.perAtom*float64(max(len(s.Molecule.Atoms), 5)))
	level := compare.Near(t, name+" gap", gap(got.OrbitalEnergies), gap(want.OrbitalEnergies), allowed.level)
	dipole := compare.Near(t, name+" dipole's error", floats.Distance(got.Dipole[:], want.Dipole[:], 2), 0, 20*allowed.level)
	t.Logf("%s at %g: %d iterations; errors: energy %.1e, gap %.1e, dipole %.1e", name, tolerance, got.Iterations, energy, level, dipole)
}

func TestReferences(t *testing.T) {
	for _, tolerance := range []float64{fixture.Fast, fixture.Default, fixture.Tight} {
		checkReference(t, "water.cc-pvdz", tolerance)
	}
	for _, name := range []string{"helium.cc-pvdz", "neon.cc-pvdz", "lithium_hydride.cc-pvdz", "water.6-31g_st.cartesian", "hydroxide.aug-cc-pvdz"} {
		checkReference(t, name, fixture.Default)
	}
	checkReference(t, "water.cc-pvtz", fixture.Fast) // large enough to have trailing vectors
}
