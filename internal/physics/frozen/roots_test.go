package frozen_test

import (
	"testing"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/internal/physics/units"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// largestShift, in eV, is what freezing the core may do to a root.
const largestShift = 0.06

// lowestRoots returns three singlets of gw-bse in eV.
func lowestRoots(t *testing.T, s *fixture.System, frozen int) []float64 {
	t.Helper()
	quasiparticles := must.Get(gw.Solve(t.Context(), s.HF(t), s.Vectors, gw.Options{Frozen: frozen}))(t)
	in := bse.Input{HF: s.HF(t), Vectors: s.Vectors, Dipole: s.One.Dipole, GW: quasiparticles}
	operator := must.Get(bse.New(t.Context(), in, bse.Options{Model: bse.GWBSE, States: 3, Frozen: frozen}))(t)
	var roots []float64
	for _, state := range must.Get(operator.Solve(t.Context()))(t).States[:3] {
		roots = append(roots, state.Energy*units.EVPerHartree)
	}
	return roots
}

// coreRoots returns the system in def2-SVP, and its roots with the core frozen.
func coreRoots(t *testing.T, mol gto.Molecule) (*fixture.System, []float64) {
	t.Helper()
	s := fixture.New(t, mol, "def2-svp", fixture.Fast)
	count, warnings, err := ground(t, s).Core()
	if count == 0 || warnings != nil || err != nil {
		t.Fatalf("got %d, %q, %v", count, warnings, err)
	}
	return s, lowestRoots(t, s, count)
}

func TestMetalFluoridesKeepTheirRoots(t *testing.T) {
	_, roots := coreRoots(t, diatomic(19, 9, 2.171))
	t.Log(compare.Near(t, "the first root of KF", roots[0], 4.722, largestShift))
	_, roots = coreRoots(t, diatomic(29, 9, 1.745))
	t.Log(compare.Near(t, "the first root of CuF", roots[0], 1.682, largestShift))
	linear := diatomic(20, 9, 2)
	linear.Atoms = append(linear.Atoms, diatomic(20, 9, -2).Atoms[1])
	_, roots = coreRoots(t, linear)
	t.Log(compare.Near(t, "the first root of CaF₂", roots[0], 6.369, largestShift), roots)
	compare.Near(t, "its third root", roots[2], roots[1], 2e-3)
}
