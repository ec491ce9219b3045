//go:build slow

package bse

import (
	"testing"

	"gridbse/internal/fixture"
)

func TestReducedMeetsEveryReference(t *testing.T) {
	for _, molecule := range []string{"water_107", "hydrogen_peroxide", "hydrazine", "ethanol", "glycine"} {
		t.Run(molecule, func(t *testing.T) { checkReducedRows(t, molecule) })
	}
}

func TestSpectraAndWindowsOfLargerMolecules(t *testing.T) {
	for _, c := range []struct {
		name    string
		opts    Options
		windows []Window
	}{
		{"water.aug-cc-pvtz", Options{Model: HFBSE}, []Window{{12, 16}, {545, 560}}},
		{"bromine.cc-pvdz", Options{Model: TDHF}, []Window{{5, 15}, {13000, 14000}}},
		{"glycine.cc-pvdz", Options{Model: TDHF, TDA: true}, []Window{{14, 15}, {290, 305}}},
		{"benzene.cc-pvdz", Options{Model: HFBSE}, []Window{{13, 15}, {295, 305}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			op := mustNew(t, inputOf(t, fixture.Reference(t, c.name, fixture.Default)), c.opts)
			checkSpectrum(t, op, SpectrumOptions{}, SpectrumOptions{High: 40 * eV, Width: 0.5 * eV, Shape: Lorentzian})
			checkWindows(t, op, c.windows...)
		})
	}
}
