package formats_test

import (
	"fmt"
	"strings"
	"testing"

	"gridbse/gto"
)

const v2000 = `water
  gridbse 01012600003D

  3  2  0  0  0  0  0  0  0  0999 V2000
    0.1000    0.2000    0.3000 O   0  0  0  0  0  0  0  0  0  0  0  0
    0.1500    0.9500    0.9000 H   0  0  0  0  0  0  0  0  0  0  0  0
    0.0500   -0.5500    0.8500 H   0  0  0  0  0  0  0  0  0  0  0  0
  1  2  1  0
  1  3  1  0
M  END
`

const v3000 = `water
  gridbse 01012600003D

  0  0  0     0  0            999 V3000
M  V30 BEGIN CTAB
M  V30 COUNTS 3 2 0 0 0
M  V30 BEGIN ATOM
M  V30 7 O 0.1 0.2 0.3 0
M  V30 2 H 0.15 0.9-
M  V30 5 0.9 0 MASS=2
M  V30 3 H 0.05 -
M  V30 -0.55 0.85 0
M  V30 END ATOM
M  V30 BEGIN BOND
M  V30 1 1 7 2
M  V30 2 1 7 3
M  V30 END BOND
M  V30 END CTAB
M  END
`

// mol writes a V2000 record from atoms such as "0 0 0 O 0 5" and bonds such as "1 2 1".
func mol(dimension, atoms, bonds, properties string) string {
	list := func(s string) []string { return strings.FieldsFunc(s, func(r rune) bool { return r == '/' }) }
	return fmt.Sprintf("\n  gridbse 0101260000%s\n\n%3d%3d  0  0  0  0  0  0  0  0999 V2000\n%s\n%s\n%s\nM  END\n", dimension,
		len(list(atoms)), len(list(bonds)), replace(atoms, "/", "\n"), replace(bonds, "/", "\n"), properties)
}

func TestMolfileForms(t *testing.T) {
	checkWater(t, map[string]string{
		"V2000":              v2000,
		"V3000":              v3000,
		"SDF":                v2000 + "> <note>\n1 2 3\n\n$$$$\n\n",
		"no version":         replace(v2000, "999 V2000", ""),
		"header trimmed":     v2000[len("water\n"):],
		"spaces collapsed":   replace(v2000, "    ", " ", "   ", " ", "  ", " "),
		"2D code, but 3D":    replace(v2000, "3D", "2D"),
		"charges replaced":   replace(v2000, "O   0  0", "O   0  5", "M  END", "M  CHG  1   1   0\nM  END"),
		"coordinates alone":  replace(v2000, "  3  2", "  3  0", "  1  2  1  0\n  1  3  1  0\n", ""),
		"XYZ naming a V2000": "3\nfrom a V2000\n" + rows,
	})
}

func TestMolfileCharges(t *testing.T) {
	for _, c := range []struct {
		text string
		want int
	}{
		{mol("3D", "0 0 0 O 0 5/0 0 0.97 H", "1 2 1", ""), -1},
		{mol("3D", "0 0 0 O/0.97 0 0 H", "1 2 1", "M  CHG  1   1  -1"), -1},
		{mol("3D", "0 0 0 Mg/0 0 2 F", "", "M  CHG  1   1   2\nM  CHG  1   2  -1"), 1},
		{mol("3D", "0 0 0 C 0 5/0 0 1.13 O 0 3", "1 2 3", ""), 0},
		{mol("2D", "0 0 0 Br 0 5", "", ""), -1},
		{mol("3D", "0 0 0 S/1.24 0.72 0 O/-1.24 0.72 0 O", "1 2 2/1 3 2", ""), 0},
		{mol("3D", "0 0 0 C/0.86 0.7 0 H/-0.86 0.7 0 H", "1 2 1/1 3 1", "M  RAD  1   1   1"), 0},
		{mol("3D", "0 0 0 C 0 0 0 0 0 2/0.86 0.7 0 H/-0.86 0.7 0 H", "1 2 1/1 3 1", ""), 0},
		{replace(v3000, "0.3 0\n", "0.3 0 CHG=2 VAL=2\n"), 2},
	} {
		if g, err := read(c.text, gto.ReadOptions{}); err != nil || g.Molecule.Charge != c.want {
			t.Errorf("%s: got %+v, %v, want charge %d", c.text, g, err, c.want)
		}
	}
}

func TestMolfileFieldsThatTouch(t *testing.T) {
	var atoms, bonds []string
	for i := range 100 {
		atoms = append(atoms, fmt.Sprintf("%10.4f%10.4f%10.4f H", -1000-3*float64(i), -1000.0, 0.0), fmt.Sprintf("%10.4f%10.4f%10.4f H", -1000-3*float64(i), -1000.0, 0.74))
		bonds = append(bonds, fmt.Sprintf("%3d%3d  1", 2*i+1, 2*i+2))
	}
	g, err := read(mol("3D", strings.Join(atoms, "/"), strings.Join(bonds, "/"), ""), gto.ReadOptions{})
	if err != nil || len(g.Molecule.Atoms) != 200 {
		t.Errorf("got %v", err)
	}
}

func TestMolfileRefusals(t *testing.T) {
	const flatMethane = "0 0 0 C/1.1 0 0 H/-1.1 0 0 H/0 1.1 0 H/0 -1.1 0 H"
	checkRefusals(t, []textCase{
		{mol("2D", "0 0 0 O/0.96 0 0 H/-0.24 0.93 0 H", "1 2 1/1 3 1", ""), "flat 2D drawing (the header"},
		{mol("", "0 0 0 O/1.5 0 0 H/-0.75 1.3 0 H", "1 2 1/1 3 1", ""), "flat 2D drawing (atoms 1 and 2"},
		{mol("3D", flatMethane, "1 2 1/1 3 1/1 4 1/1 5 1", ""), "four bonds in the plane"},
		{mol("3D", "0 0 0 C/0 0 1.2 O", "1 2 2", ""), "hydrogens are only implied (atom 1, C on line 5, lacks 2)"},
		{mol("2D", "0 0 0 C/0 1.2 0 O", "1 2 2", ""), "the header says so), and hydrogens"},
		{mol("3D", "0 0 0 O", "", ""), "lacks 2"},
		{mol("3D", "0 0 0 N 0 3", "", ""), "lacks 4"},
		{mol("3D", "0 0 0 C/0 0 1.4 C/0 1.4 0 C", "1 2 4/1 3 4/2 3 4", ""), "lacks 1"},
		{v2000 + "$$$$\n" + v3000 + "$$$$\n", "two frames"},
		{v2000 + v2000, "a second molecule"},
		{replace(v2000, "M  END\n", ""), "charges may be missing"},
		{replace(v2000, "  3  2", "  2  2"), "line 7"},
		{replace(v2000, "  3  2", "  4  2"), "line 8"},
		{replace(v2000, "  3  2", "  3  1"), "line 9"},
		{replace(v2000, "  1  3  1", "  1  4  1"), "line 9"},
		{replace(v2000, " O ", " R#"), "unknown element"},
		{replace(v2000, "M  END", "M  CHG  2   1  -1\nM  END"), "line 10"},
		{replace(v3000, "COUNTS 3", "COUNTS 4"), "COUNTS"},
	})
}

func TestMolfileKeepsItsUnit(t *testing.T) {
	g, err := read(v2000, gto.ReadOptions{Units: gto.Bohr})
	if err != nil || !isWater(g.Molecule.Atoms, 1/gto.AngstromPerBohr) || len(g.Warnings) != 1 {
		t.Errorf("got %+v, %v", g, err)
	}
}

func FuzzMolfile(f *testing.F) {
	fuzzRead(f, v2000+"$$$$\n"+v2000, v3000, mol("", "0 0 0 O 0 5/0.97 0 0 H", "1 2 1", "M  CHG  1   1  -1\nM  RAD  1   1   1"))
}
