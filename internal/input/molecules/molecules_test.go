package molecules

import (
	"bytes"
	"testing"

	"gridbse/gto"
)

func TestEveryMoleculeReadsWithoutWarning(t *testing.T) {
	if len(Names()) == 0 {
		t.Fatal("no molecules")
	}
	for _, name := range Names() {
		data, _ := XYZ(name)
		if g, err := gto.Read(bytes.NewReader(data), name, gto.ReadOptions{}); err != nil || len(g.Warnings) > 0 {
			t.Errorf("%s: got %+v, %v", name, g, err)
		}
	}
}

func TestGet(t *testing.T) {
	if mol, err := Get("Hydroxide"); err != nil || mol.Charge != -1 {
		t.Errorf("got %+v, %v", mol, err)
	}
	if _, err := Get("../water"); err == nil {
		t.Error("a path passes for a name")
	}
}
