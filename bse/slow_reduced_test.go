//go:build slow

package bse

import (
	"math/rand/v2"
	"strings"
	"testing"

	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/fixture"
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

// The windows are cut at random between the levels of small molecules, most of them with degenerate sets.
func TestRandomWindows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	models := []Options{{}, {Model: HFBSE, Spin: Triplet}, {Model: TDHF, TDA: true}}
	for _, name := range []string{
		"helium.cc-pvdz", "neon.cc-pvdz", "dinitrogen.cc-pvdz", "methane.cc-pvdz", "hydrogen_sulfide.cc-pvdz",
		"water.cc-pvdz.uncontracted.cartesian", "formaldehyde.aug-cc-pvdz",
	} {
		for _, opts := range models {
			if strings.Contains(name, "uncontracted") {
				opts.Tolerance = inFloat64 // its highest roots have interactions of tens of hartree
			}
			op := mustNew(t, inputOf(t, fixture.Reference(t, name, fixture.Default)), opts)
			all := energiesOf(solveWith(t, op, Dense, op.pairs.Len()))
			edge := func(k int) float64 { // below root k, once that starts a level
				if k = response.Whole(all, k, 1e-4); k == 0 {
					return 0
				} else if k < len(all) {
					return (all[k-1] + all[k]) / 2 / eV
				}
				return (all[k-1] + 1) / eV
			}
			for _, count := range []int{6, 20, 150} {
				first := random.IntN(len(all))
				if w := (Window{edge(first), edge(first + count)}); w.Low < w.High {
					t.Run(name, func(t *testing.T) { checkWindows(t, op, w) })
				}
			}
		}
	}
}
