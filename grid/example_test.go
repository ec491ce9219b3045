package grid_test

import (
	"context"
	"fmt"
	"log"

	"gridbse/grid"
	"gridbse/gto"
)

// The best single Gaussian for the hydrogen atom has the energy −4/(3π) hartree.
func Example() {
	atom := gto.Molecule{Atoms: []gto.Atom{{Element: 1}}}
	basis := gto.Basis{Shells: []gto.Shell{{Exponents: []float64{0.28294}, Coefficients: [][]float64{{1}}}}}
	g, err := grid.New(atom, basis, grid.Options{})
	if err != nil {
		log.Fatal(err)
	}
	one, err := g.OneElectron(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", one.Kinetic.At(0, 0)+one.Nuclear.At(0, 0))
	// Output: -0.424413
}
