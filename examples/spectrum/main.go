// Spectrum prints water's absorption curve: hartree, and cross-section in bohr².
package main

import (
	"context"
	"fmt"
	"log"

	"gridbse/gto"
	"gridbse/pipeline"
)

func main() {
	atoms := []gto.Atom{{Element: 8}, {Element: 1, Position: [3]float64{0, 1.4304, 1.1072}}, {Element: 1, Position: [3]float64{0, -1.4304, 1.1072}}}
	options := pipeline.Options{Model: "gw-bse", Spectrum: &pipeline.SpectrumOptions{LowEV: 5, HighEV: 10}}
	result, err := pipeline.Run(context.Background(), gto.Molecule{Atoms: atoms}, options)
	if err != nil {
		log.Fatal(err)
	}
	for i, energy := range result.Spectrum.Energies {
		fmt.Println(energy, result.Spectrum.CrossSections[i])
	}
}
