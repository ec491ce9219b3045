package basissets_test

import (
	"encoding/json"
	"os"
	"testing"

	"gridbse/basissets"
	"gridbse/gto"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// atomReference holds PySCF's values for a set, by element, as tools/basis/atoms.py writes them.
type atomReference struct {
	Name      string
	Functions map[string]int
	Energies  map[string]float64
}

func atomReferences(t *testing.T) []atomReference {
	t.Helper()
	var all []atomReference
	must.Succeed(t, json.Unmarshal(must.Get(os.ReadFile("testdata/atoms.json"))(t), &all))
	sets := must.Get(basissets.List())(t)
	if len(all) != len(sets) {
		t.Fatalf("%d references for %d sets", len(all), len(sets))
	}
	for i, r := range all {
		if r.Name != sets[i].Name || len(r.Functions) == 0 || len(r.Energies) == 0 {
			t.Fatalf("%s has the reference %+v", sets[i].Name, r)
		}
	}
	return all
}

func freeAtom(symbol string) gto.Molecule {
	e, _ := gto.ParseElement(symbol)
	return gto.Molecule{Atoms: []gto.Atom{{Element: e}}}
}

func TestFunctionCountsOfEverySet(t *testing.T) {
	for _, r := range atomReferences(t) {
		for symbol, want := range r.Functions {
			if got := must.Get(basissets.Build(r.Name, freeAtom(symbol), basissets.Options{}))(t).Basis.Functions(); got != want {
				t.Errorf("%s has %d functions on %s, want %d", r.Name, got, symbol, want)
			}
		}
	}
}

// checkAtomEnergies compares the Hartree-Fock energies in the sets whose size on neon passes a filter.
func checkAtomEnergies(t *testing.T, takes func(functions int) bool) {
	t.Helper()
	compared := 0
	for _, r := range atomReferences(t) {
		for symbol, want := range r.Energies {
			if takes(r.Functions["Ne"]) {
				compare.Near(t, symbol+" in "+r.Name, fixture.New(t, freeAtom(symbol), r.Name, fixture.Default).HF(t).Energy, want, 1e-6)
				compared++
			}
		}
	}
	if compared == 0 {
		t.Error("no set was compared")
	}
}

// smallSet is the most functions on neon that the quick test takes.
const smallSet = 18

func TestAtomEnergiesInSmallSets(t *testing.T) {
	checkAtomEnergies(t, func(functions int) bool { return functions <= smallSet })
}
