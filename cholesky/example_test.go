package cholesky_test

import (
	"context"
	"fmt"
	"log"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
)

// The density of a normalised s Gaussian with the exponent α repels itself with 2√(α/π).
func Example() {
	helium := gto.Molecule{Atoms: []gto.Atom{{Element: 2}}}
	basis := gto.Basis{Shells: []gto.Shell{{Exponents: []float64{1}, Coefficients: [][]float64{{1}}}}}
	g, err := grid.New(helium, basis, grid.Options{})
	if err != nil {
		log.Fatal(err)
	}
	vectors, err := cholesky.Factor(context.Background(), g, cholesky.Options{})
	if err != nil {
		log.Fatal(err)
	}
	l := vectors.L.At(0, 0)
	fmt.Printf("rank %d, (11|11) = %.6f\n", vectors.Rank(), l*l)
	// Output: rank 1, (11|11) = 1.128379
}
