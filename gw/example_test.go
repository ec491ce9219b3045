package gw_test

import (
	"context"
	"fmt"

	"gridbse/basissets"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/hf"
)

// The ionisation energy of helium. Errors are ignored for brevity.
func Example() {
	ctx := context.Background()
	helium := gto.Molecule{Atoms: []gto.Atom{{Element: 2}}}
	set, _ := basissets.Build("cc-pvdz", helium, basissets.Options{})
	g, _ := grid.New(helium, set.Basis, grid.Options{})
	one, _ := g.OneElectron(ctx)
	vectors, _ := cholesky.Factor(ctx, g, cholesky.Options{})
	ground, _ := hf.Solve(ctx, helium, set.Basis, one, vectors, hf.Options{})

	qp, _ := gw.Solve(ctx, ground, vectors, gw.Options{})
	fmt.Printf("%.4f hartree, weight %.2f\n", -qp.Energies[0], qp.Weights[0])
	// Output: 0.8952 hartree, weight 0.97
}
