package formats_test

import (
	"slices"
	"strings"
	"testing"

	"gridbse/gto"
)

func TestFrames(t *testing.T) {
	const hydrogen = "2\n\nH 0 0 0\nH 0 0 0.74\n"
	text := hydrogen + "4\ncut off\n" + rows + "2\nmiscounted\n" + rows + "\n3\ngood\n" + rows
	var sizes []int
	for g, err := range gto.Frames(strings.NewReader(text), "f", gto.ReadOptions{}) {
		if sizes = append(sizes, 0); err == nil {
			sizes[len(sizes)-1] = len(g.Molecule.Atoms)
		}
	}
	if !slices.Equal(sizes, []int{2, 0, 0, 3}) {
		t.Errorf("the frames have %v atoms", sizes)
	}
	if g, err := read(text, gto.ReadOptions{Frame: 4}); err != nil || g.Comment != "good" {
		t.Errorf("frame 4: got %+v, %v", g, err)
	}
	if _, err := read(text, gto.ReadOptions{Frame: 5}); err == nil || !strings.Contains(err.Error(), "--frame 1 to 4") {
		t.Errorf("frame 5: got %v", err)
	}
	checkRefusals(t, []textCase{
		{text, "holds 4 frames; choose one with --frame N, or run them all with gridbse batch"},
		{strings.Repeat(hydrogen, 101), "100 or more frames"},
		{hydrogen + "2 atoms\n\nH 0 0 0\nH 0 0 0.8\n", "two frames"},
	})
}

func TestCharge(t *testing.T) {
	const hydroxide = "\nO 0 0 0\nH 0 0 0.97\n"
	for _, comment := range []string{
		"charge=-1", "Charge = -1.0 mult=1", `E=-75.3 total_charge="-1"`, "anion, charge: 1-, spin=0", "(charge=−1)",
		"charge=-1 partial_charge=0.3 charge_a=2", "charge=-1,multiplicity=1", "charge=-1,0", `{"charge": -1}`, "-1 1",
	} {
		if g, err := read("2\n"+comment+hydroxide, gto.ReadOptions{}); err != nil || g.Molecule.Charge != -1 {
			t.Errorf("%s: got %+v, %v", comment, g, err)
		}
	}
	for _, comment := range []string{"charge=1", "charge=0 multiplicity=2", "charge=unknown"} {
		if g, err := read("2\n"+comment+hydroxide, gto.ReadOptions{Charge: new(-1)}); err != nil || g.Molecule.Charge != -1 {
			t.Errorf("%s with the option: got %+v, %v", comment, g, err)
		}
	}
	checkRefusals(t, []textCase{
		{"2\n" + hydroxide, "9 electrons"},
		{"3\ncharge=0.5\n" + rows, "not a whole number"},
		{"3\ncharge=0 charge=2\n" + rows, "as 0 and as 2"},
		{"3\ncharge=10\n" + rows, "no electrons"},
		{"3\ncharge=-1000\n" + rows, "can bind"},
	})
	checkWarnings(t, []textCase{
		{"3\nwater with a charge of +2\n" + rows, "taken as neutral"},
		{"3\n2 1\n" + rows, "read as charge and multiplicity"},
		{"3\ntriplet geometry\n" + rows, "closed shell"},
		{"1\n\nMg2+ 0 0 0\n", "not counted"},
	})
}

func TestMultiplicity(t *testing.T) {
	const hydroxyl = "\nO 0 0 0\nH 0 0 0.97\n"
	for _, c := range []struct {
		text    string
		options gto.ReadOptions
		want    int
		warning string
	}{
		{"3\nuhf=2\n" + rows, gto.ReadOptions{}, 3, ""},
		{"3\n0 3\n" + rows, gto.ReadOptions{}, 3, ""},
		{"3\n0 3\n" + rows, gto.ReadOptions{Multiplicity: 1}, 0, ""},
		{"3\nmult=2\n" + rows, gto.ReadOptions{Charge: new(1)}, 2, ""},
		{"2\nmult=2" + hydroxyl, gto.ReadOptions{Charge: new(-1)}, 0, "computed as a singlet"},
		{"H 0 0 0\n", gto.ReadOptions{Multiplicity: 2}, 2, ""},
	} {
		g, err := read(c.text, c.options)
		if err != nil || g.Molecule.Multiplicity != c.want || (len(g.Warnings) > 0) != (c.warning != "") || !strings.Contains(strings.Join(g.Warnings, ""), c.warning) {
			t.Errorf("%q with %+v: got %+v, %v", c.text, c.options, g, err)
		}
	}
	checkRefusals(t, []textCase{
		{"2\n" + hydroxyl, "--charge, or a radical's spin with --multiplicity"},
		{"2\nmult=1" + hydroxyl, "multiplicity 1 is impossible with 9 electrons"},
		{"3\nmult=13\n" + rows, "takes 12 unpaired electrons"},
	})
	if _, err := read("3\n0 1\n"+rows, gto.ReadOptions{Charge: new(1)}); err == nil || !strings.Contains(err.Error(), "impossible with the 9 electrons at --charge 1") {
		t.Errorf("a singlet's cation: got %v", err)
	}
	if (gto.Molecule{Atoms: []gto.Atom{{Element: 2, Ghost: true}}, Charge: -2}).Validate() == nil {
		t.Error("a ghost alone passes")
	}
}

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		text    string
		option  gto.Unit
		warning string
	}{
		{"3\n\n" + rows, gto.Bohr, "far closer than a bond"},
		{"3\nunits=bohr\n" + rows, "", "far closer than a bond"},
		{"3 au\n\n" + rows, "", "far closer than a bond"},
		{"3\nunits=angstrom\n" + rows, gto.Bohr, "as --units says"},
	} {
		g, err := read(c.text, gto.ReadOptions{Units: c.option})
		if err != nil || !isWater(g.Molecule.Atoms, 1) || !strings.Contains(strings.Join(g.Warnings, ""), c.warning) {
			t.Errorf("%q: got %+v, %v", c.text, g, err)
		}
	}
	const nitrogenInBohr = "N 0 0 0\nN 0 0 2.074\n"
	checkWarnings(t, []textCase{{nitrogenInBohr, "--units bohr"}, {"3\nin bohr\n" + rows, "mentions bohr"}})
	checkRefusals(t, []textCase{{"3\nunits=nm\n" + rows, "declared in nm"}})
	for text, option := range map[string]gto.Unit{nitrogenInBohr: gto.Angstrom, "He 0 0 0\nHe 0 0 3": "", "3\n|g| 1e-6 Eh/bohr\n" + rows: ""} {
		if g, err := read(text, gto.ReadOptions{Units: option}); err != nil || len(g.Warnings) > 0 {
			t.Errorf("%q: got %+v, %v", text, g, err)
		}
	}
}
