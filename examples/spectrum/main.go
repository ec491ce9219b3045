// Spectrum prints a molecule's absorption curve: hartree, and cross-section in bohr².
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/pipeline"
)

func main() {
	geometry, err := gto.Read(os.Stdin, "standard input", gto.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	options := pipeline.Options{Model: bse.GWBSE, Spectrum: &pipeline.SpectrumOptions{LowEV: 5, HighEV: 10}}
	result, err := pipeline.Run(context.Background(), geometry.Molecule, options)
	if err != nil {
		log.Fatal(err)
	}
	for i, energy := range result.Spectrum.Energies {
		fmt.Println(energy, result.Spectrum.CrossSections[i])
	}
}
