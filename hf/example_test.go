package hf_test

import (
	"context"
	"fmt"

	"gridbse/basissets"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/hf"
)

// The hydrogen molecule at 1.4 bohr. Errors are ignored for brevity.
func Example() {
	ctx := context.Background()
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 1}, {Element: 1, Position: [3]float64{0, 0, 1.4}}}}
	set, _ := basissets.Build("sto-3g", mol, basissets.Options{})
	g, _ := grid.New(mol, set.Basis, grid.Options{})
	one, _ := g.OneElectron(ctx)
	vectors, _ := cholesky.Factor(ctx, g, cholesky.Options{})

	ground, _ := hf.Solve(ctx, mol, set.Basis, one, vectors, hf.Options{})
	fmt.Printf("%.4f hartree, orbitals at %.3f\n", ground.Energy, ground.OrbitalEnergies)
	// Output: -1.1167 hartree, orbitals at [-0.578 0.670]
}
