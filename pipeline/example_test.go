package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"gridbse/gto"
	"gridbse/pipeline"
)

func Example() {
	const xyz = `3
water
O 0  0          0
H 0  0.75695033 0.58588228
H 0 -0.75695033 0.58588228`
	water, err := gto.Read(strings.NewReader(xyz), "water", gto.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := pipeline.Run(context.Background(), water.Molecule, pipeline.Options{States: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f hartree, %.3f eV\n", result.HF.Energy, result.BSE.States[0].EnergyEV)
	// Output: -76.026799 hartree, 8.766 eV
}
