//go:build slow

package bse

import (
	"fmt"
	"testing"

	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
)

func TestReferencesUpTo60Functions(t *testing.T) {
	for _, name := range refdata.Names() {
		c, err := refdata.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		if c.Functions <= 60 {
			for _, tolerance := range []float64{fixture.Fast, fixture.Default, fixture.Tight} {
				checkReference(t, name, tolerance)
			}
		}
	}
}

func TestNoRootIsMissingInLargerMolecules(t *testing.T) {
	for name, s := range map[string]*fixture.System{
		"benzene":       fixture.Reference(t, "benzene.cc-pvdz", fixture.Default),
		"glycine":       fixture.Reference(t, "glycine.cc-pvdz", fixture.Default),
		"dinitrogen":    fixture.Reference(t, "dinitrogen.cc-pvdz", fixture.Default),
		"methane":       fixture.Reference(t, "methane.cc-pvdz", fixture.Default),
		"neon":          fixture.Named(t, "neon", "aug-cc-pvtz", fixture.Default),
		"two ethylenes": fixture.New(t, farPair(t, "ethylene"), "cc-pvdz", fixture.Default),
	} {
		for _, opts := range []Options{{}, {Model: HFBSE}, {Model: TDHF, Spin: Triplet, TDA: true}} {
			t.Run(name+"/"+string(opts.withDefaults(1).Model), func(t *testing.T) {
				checkEveryCount(t, mustNew(t, inputOf(t, s), opts))
			})
		}
	}
}

func TestFactoredEqualsAssembled(t *testing.T) {
	in, opts := inputOf(t, fixture.Reference(t, "alkane_c04.cc-pvdz", fixture.Fast)), Options{Model: HFBSE}
	want := energiesOf(solveWith(t, newWithLayout(t, in, opts, layout{exchange: storedForm}), Dense, 10))
	for _, form := range []layout{{exchange: storedForm}, {}, {compressDirect: true}, {exchange: localForm}} {
		got := energiesOf(mustSolve(t, newWithLayout(t, in, opts, form)))
		compare.Lists(t, fmt.Sprintf("the roots of layout %+v", form), got[:10], want[:10], 5e-6)
	}
}

func TestOpenShellReferences(t *testing.T) {
	checkTopic(t, "open_shell", fixture.Default, func(refdata.Job) bool { return true })
}

func TestCorrelationReferences(t *testing.T) {
	checkTopic(t, "correlation", fixture.Default, func(j refdata.Job) bool { return j.Molecule != "benzene" })
}
