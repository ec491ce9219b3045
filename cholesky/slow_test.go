//go:build slow

package cholesky_test

import (
	"testing"

	"gridbse/gto"
)

func TestSqueezedAndDiffuseMoleculesKeepTheContract(t *testing.T) {
	var box gto.Molecule
	for corner := range 8 {
		box.Atoms = append(box.Atoms, gto.Atom{Element: 1, Position: [3]float64{1.1 * float64(corner&1), 1.2 * float64(corner>>1&1), float64(corner >> 2)}})
	}
	for name, c := range map[string]struct {
		mol   gto.Molecule
		basis string
	}{
		"hydrogen box":         {box, "cc-pvdz"},
		"diffuse chain":        {chain(1, 6, 1.4), "aug-cc-pvdz"},
		"chain in a Pople set": {chain(1, 6, 0.9), "6-311g**"},
		"squeezed dinitrogen":  {chain(7, 2, 1.2), "aug-cc-pvdz"},
		"beryllium":            {chain(4, 1, 0), "cc-pvdz"},
	} {
		t.Run(name, func(t *testing.T) { checkContract(t, c.mol, c.basis, nil) })
	}
}
