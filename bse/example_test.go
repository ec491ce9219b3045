package bse_test

import (
	"context"
	"fmt"
	"log"

	"gridbse/basissets"
	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/hf"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	ctx := context.Background()
	water := must(gto.ReadFile("../examples/water.xyz", gto.ReadOptions{})).Molecule
	basis := must(basissets.Build("cc-pvdz", water, basissets.Options{})).Basis
	g := must(grid.New(water, basis, grid.Options{}))
	one := must(g.OneElectron(ctx))
	vectors := must(cholesky.Factor(ctx, g, cholesky.Options{}))
	ground := must(hf.Solve(ctx, water, basis, one, vectors, hf.Options{}))

	input := bse.Input{HF: ground, Vectors: vectors, Dipole: one.Dipole}
	operator := must(bse.New(ctx, input, bse.Options{Model: bse.HFBSE, States: 3}))
	for _, s := range must(operator.Solve(ctx)).States {
		fmt.Printf("%.4f hartree, f = %.3f, orbital %d to %d\n", s.Energy, s.Strength, s.Transitions[0].From, s.Transitions[0].To)
	}
	// Output:
	// 0.3699 hartree, f = 0.032, orbital 5 to 6
	// 0.4447 hartree, f = 0.000, orbital 5 to 7
	// 0.4566 hartree, f = 0.102, orbital 4 to 6
}
