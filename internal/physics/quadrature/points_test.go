package quadrature_test

import (
	"testing"

	"gridbse/basissets"
	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/input/molecules"
	"gridbse/internal/physics/quadrature"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

func TestPointsGiveTheOverlapAndTheKineticEnergy(t *testing.T) {
	mol := fixture.Turned(must.Get(molecules.Get("water"))(t), 1)
	for _, cartesian := range []bool{false, true} {
		basis := must.Get(basissets.Build("6-31g*,O=cc-pvqz", mol, basissets.Options{Cartesian: cartesian, Spherical: !cartesian}))(t).Basis
		want := must.Get(must.Get(grid.New(mol, basis, grid.Options{Tolerance: fixture.Fast}))(t).OneElectron(t.Context()))(t)
		n := basis.Functions()
		overlap, kinetic := matrix.New(n, n), matrix.New(n, n)
		must.Succeed(t, quadrature.New(mol, basis, fixture.Default).Each(t.Context(), 1, true, func(_ int, b *quadrature.Block) {
			add := func(sum matrix.Dense, factor float64, values matrix.Dense) {
				weighted := values.Clone()
				for i := range weighted.Data {
					weighted.Data[i] *= factor * b.Weights[i%values.Cols]
				}
				for i, x := range linalg.Mul(linalg.N, linalg.T, values, weighted).Data {
					sum.Row(b.Functions[i/values.Rows])[b.Functions[i%values.Rows]] += x
				}
			}
			add(overlap, 1, b.Values)
			for _, g := range b.Gradients {
				add(kinetic, 0.5, g)
			}
		}))
		compare.Matrices(t, "the overlap", overlap, want.Overlap, 2e-5)
		compare.Matrices(t, "the kinetic energy", kinetic, want.Kinetic, 2e-4)
	}
}
