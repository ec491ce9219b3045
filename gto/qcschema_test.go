package gto_test

import (
	"maps"
	"testing"

	"gridbse/gto"
)

const (
	qcMolecule = `{"symbols": ["O", "H", "H"], "geometry": [0.1, 0.2, 0.3, 0.15, 0.95, 0.9, 0.05, -0.55, 0.85], "name": "w"}`
	qcInput    = `{"id": "7", "driver": "properties", "model": {"method": "gw-bse", "basis": "sto-3g"},
	  "keywords": {"states": 3, "tda": true, "spin": "triplet", "grid": null}, "molecule": ` + qcMolecule + `}`
)

func qcWith(fields string) string { return replace(qcMolecule, `"name": "w"`, fields) }

func TestQCSchemaMolecule(t *testing.T) {
	for text, charge := range map[string]int{
		qcMolecule: 0,
		"\ufeff" + qcWith(`"comment": "“light” water"`):                                                 0,
		replace(qcMolecule, "[0.1", "[[0.1", "0.3, ", "0.3], [", "0.9, ", "0.9], [", "0.85]", "0.85]]"): 0,
		qcWith(`"molecular_charge": 2.0, "molecular_multiplicity": 1, "real": [true, true, true]`):      2,
		qcWith(`"fragment_charges": [-1, -1]`):                                                          -2,
	} {
		g, err := read(text, gto.ReadOptions{})
		if err != nil || !isWater(g.Molecule.Atoms, 1) || g.Molecule.Charge != charge || g.Job != nil {
			t.Errorf("%s: got %+v, %v", text, g, err)
		}
	}
}

func TestQCSchemaInput(t *testing.T) {
	g, err := read(qcInput, gto.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	keywords := map[string]string{"states": "3", "tda": "true", "spin": "triplet"}
	if j := g.Job; !isWater(g.Molecule.Atoms, 1) || j.Method != "gw-bse" || j.Basis != "sto-3g" || j.Driver != "properties" || !maps.Equal(j.Keywords, keywords) {
		t.Errorf("got %+v with %+v", g, j)
	}
}

func TestQCSchemaRefusals(t *testing.T) {
	checkRefusals(t, []textCase{
		{qcWith(`"real": [true, false, true]`), "atom 2 is a ghost"},
		{qcWith(`"molecular_multiplicity": 2`), "impossible"},
		{qcWith(`"molecular_charge": 0.5`), "not a whole number"},
		{qcWith(`"units": "angstrom"`), "always in bohr"},
		{replace(qcMolecule, "0.95", "null"), `"null" is not a finite number`},
		{replace(qcMolecule, "0.95, ", ""), "8 numbers"},
		{replace(qcMolecule, `"O"`, `"Q"`), "unknown element"},
		{replace(qcInput, `"sto-3g"`, `{}`), "model.basis is an object"},
		{replace(qcInput, `"properties"`, `"gradient"`), "no derivatives"},
		{qcInput[:len(qcInput)-1], "line 2"},
		{"[" + qcMolecule + "]", "give one object"},
		{`{"atoms": []}`, `no "symbols"`},
	})
}

func FuzzQCSchema(f *testing.F) {
	fuzzRead(f, qcInput, qcWith(`"molecular_charge": 2.0, "real": [true], "fragment_multiplicities": [1]`))
}
