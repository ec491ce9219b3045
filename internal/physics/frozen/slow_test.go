//go:build slow

package frozen_test

import (
	"testing"

	"gridbse/gto"
	"gridbse/internal/testkit/compare"
)

func TestFrozenCoreBarelyMovesTheFirstRoot(t *testing.T) {
	for name, mol := range map[string]gto.Molecule{
		"NaF": diatomic(11, 9, 1.926), "AlF": diatomic(13, 9, 1.654), "KCl": diatomic(19, 17, 2.667), "ZnO": diatomic(30, 8, 1.705),
		"GaF": diatomic(31, 9, 1.774), "GeO": diatomic(32, 8, 1.625), "RbF": diatomic(37, 9, 2.27), "AgCl": diatomic(47, 17, 2.281), "InF": diatomic(49, 9, 1.985), "SnO": diatomic(50, 8, 1.833),
		"HI": diatomic(53, 1, 1.609), "CsF": diatomic(55, 9, 2.345), "BaO": diatomic(56, 8, 1.94), "TlF": diatomic(81, 9, 2.084),
	} {
		t.Run(name, func(t *testing.T) {
			s, roots := coreRoots(t, mol)
			t.Log(compare.Near(t, "the first root", roots[0], lowestRoots(t, s, 0)[0], largestShift))
		})
	}
}
