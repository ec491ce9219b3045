package gto_test

import (
	"fmt"
	"log"
	"strings"

	"gridbse/gto"
)

func ExampleRead() {
	const file = `2
hydroxide, charge=-1
O 0 0 0
H 0 0 0.964`
	g, err := gto.Read(strings.NewReader(file), "hydroxide.xyz", gto.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	last := g.Molecule.Atoms[1]
	fmt.Printf("%d electrons, %v at z = %.4f bohr\n", g.Molecule.Electrons(), last.Element, last.Position[2])
	// Output: 10 electrons, H at z = 1.8217 bohr
}
