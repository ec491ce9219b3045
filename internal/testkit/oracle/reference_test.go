package oracle_test

import (
	"math"
	"testing"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/oracle"
)

func TestGroundStateEqualsReference(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz.cartesian", fixture.Fast)
	one := grid.OneElectron(oracle.OneElectron(s.Molecule, s.Basis))
	vectors := &cholesky.Vectors{Functions: s.Basis.Functions(), Tolerance: 1e-13}
	vectors.L, _ = linalg.PivotedCholesky(oracle.TwoElectron(s.Molecule, s.Basis), vectors.Tolerance)
	for mu := range int32(vectors.Functions) {
		for nu := range mu + 1 {
			vectors.Pairs = append(vectors.Pairs, grid.Pair{Mu: mu, Nu: nu})
		}
	}
	got, err := hf.Solve(t.Context(), s.Molecule, s.Basis, &one, vectors, hf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if want := s.Reference.HF; !(math.Abs(got.Energy-want.Energy) < 1e-9 && math.Abs(got.Dipole[2]-want.Dipole[2]) < 1e-6) {
		t.Errorf("energy %.10f and dipole %v, want %.10f and %v", got.Energy, got.Dipole, want.Energy, want.Dipole)
	}
}
