package refdata

import "testing"

func TestCasesAreWhole(t *testing.T) {
	if len(Names()) == 0 {
		t.Fatal("no cases are embedded")
	}
	for _, name := range Names() {
		c, err := Load(name)
		if err != nil {
			t.Fatal(err)
		}
		if len(c.HF.OrbitalEnergies) != c.Functions || c.GW != nil && len(c.GW.Energies) != c.Functions-c.Frozen {
			t.Errorf("%s: the orbital energies do not match %d functions", name, c.Functions)
		}
		for _, run := range c.Runs {
			if run.Unstable != (len(run.Energies) == 0) || len(run.Strengths) != len(run.Energies) {
				t.Errorf("%s: incomplete run %+v", name, run)
			}
		}
	}
	if _, err := Load("water.no-such-basis"); err == nil {
		t.Error("an unknown name gave no error")
	}
}

func TestReducedIsWhole(t *testing.T) {
	all, err := LoadReduced()
	if err != nil || len(all) == 0 {
		t.Fatalf("%d molecules, error %v", len(all), err)
	}
	for _, r := range all {
		for _, row := range r.Rows {
			if row.KeepWBar != (row.Ranks[1] == 0) || row.Gamma1ByM0[30] != row.Gamma1 {
				t.Errorf("%s: inconsistent row %+v", r.Molecule, row)
			}
		}
	}
}
