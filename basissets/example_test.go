package basissets_test

import (
	"fmt"
	"log"

	"gridbse/basissets"
	"gridbse/gto"
)

func ExampleBuild() {
	hydroxide := gto.Molecule{Charge: -1, Atoms: []gto.Atom{
		{Element: 8},
		{Element: 1, Position: [3]float64{0, 0, 1.82}},
	}}
	r, err := basissets.Build("cc-pvdz,O=aug-cc-pvdz", hydroxide, basissets.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Name, "has", r.Basis.Functions(), "functions")
	fmt.Println(r.Citations[0])
	// Output:
	// cc-pVDZ,O=aug-cc-pVDZ has 28 functions
	// T. H. Dunning, J. Chem. Phys. 90, 1007 (1989)
}
