package formats_test

import (
	"maps"
	"slices"
	"testing"
)

const xyz = "3\nwater\n" + rows

var xyzForms = map[string]string{
	"no comment line":        "3\n" + rows,
	"title and no count":     "H2O, optimised\n\n" + rows,
	"title above the count":  "my molecule\n" + xyz,
	"words after the count":  "3 atoms\nwater\n" + rows,
	"comment is an integer":  "3\n7\n" + rows,
	"comment is a symbol":    "3\nO\n" + rows,
	"comment starts with #":  "3\n# water\n" + rows,
	"comment of numbers":     "3\n1 0.5 -76.0 300.0\n" + rows,
	"two comment lines":      "3\nwater\nfrom a paper\n" + rows,
	"double spacing":         replace(xyz, "\n", "\n\n"),
	"commas":                 "3,,,\nwater,,,\n" + replace(rows, " ", ",") + ",,,\n",
	"commas and spaces":      "3\nwater\n" + replace(rows, " ", ", "),
	"German spreadsheet":     "sep=;\n3;;;\nwater;;;\n" + replace(rows, " ", ";", ".", ","),
	"quoted decimal commas":  `"3"` + "\n\n\"" + replace(rows, " ", `","`, ".", ",", "\n", "\"\n\""),
	"quoted lines":           `"` + replace(xyz, "\n", "\"\n\""),
	"count with decimals":    "3.00\nwater\n" + rows,
	"named columns":          "z,element,Z,x,y\n0.3,O,8,0.1,0.2\n0.9,H,1,0.15,0.95\n0.85,H,1,0.05,-0.55\n",
	"Markdown":               "```xyz\n" + xyz + "```\n",
	"names and isotopes":     "3\n\nOxygen 0.1 0.2 0.3\n2H 0.15 0.95 0.9\nT 0.05 -0.55 0.85\n",
	"tags":                   "3\n\nO_w 0.1 0.2 0.3\nH(Iso=2) 0.15 0.95 0.9\nHW2 0.05 -0.55 0.85\n",
	"atomic numbers as 8.0":  "3\n\n" + replace(rows, "O", "8.0", "H", "1.0"),
	"trailing comments":      "3\n\n" + replace(rows, "\n", " # 1 2\n"),
	"trailing words":         "3\n\n" + replace(rows, "\n", " T T F\n"),
	"trailing properties":    xyz + "dipole 0.0 0.0 0.7\n0 imaginary modes\nEND\n",
	"GAMESS":                 replace(rows, "O", "O 8.0", "H", "H 1.0"),
	"Tinker":                 "3 water\n1 O 0.1 0.2 0.3 1 2 3\n2 H 0.15 0.95 0.9 2 1\n3 H 0.05 -0.55 0.85 2 1\n",
	"extended, symbol last":  "3\nProperties=pos:R:3:Z:I:1\n0.1 0.2 0.3 8\n0.15 0.95 0.9 1\n0.05 -0.55 0.85 1\n",
	"extended, running id":   "3\nProperties=id:I:1:species:S:1:pos:R:3\n" + replace(rows, "O", "1 O", "H", "2 H"),
	"extended, through CSV":  "3\n\"Lattice=\"\"9 0 0 0 9 0 0 0 9\"\" pbc=\"\"F F F\"\"\"\n" + rows,
	"extended, pbc in words": "3\nLattice=\"9 0 0 0 9 0 0 0 9\" pbc=[false, false, false] t=1\n" + rows,
}

func TestXYZForms(t *testing.T) { checkWater(t, xyzForms) }

func TestXYZRefusals(t *testing.T) {
	checkRefusals(t, []textCase{
		{"4\n" + rows, "4 atoms announced, 3 found"},
		{"0\n\n", "0 atoms"},
		{"3\nwater\n", "3 atoms announced, 0 found"},
		{"just words\n", "without an atom"},
		{xyz + "H 1 1\n", "line 6: 3 atoms announced"},
		{"2\n\n" + replace(rows, "O", "8", "H", "1"), "line 5: 2 atoms announced"},
		{replace(xyz, " 0.95", ""), "line 4"},
		{replace(xyz, "0.2", "n/a"), `line 3: "n/a" is not a finite number`},
		{replace(xyz, "0.95", "1e999"), "line 4"},
		{replace(xyz, "0.95", "0.950 123"), "line 4: 4 numbers follow the symbol here"},
		{replace(xyz, " ", ",", ".", ","), "may be x or a flag"},
		{replace(xyz, "O", "O 0", "H", "H -1"), "may be x or a flag"},
		{"1 8 0 0.1 0.2 0.3\n2 1 0 0.15 0.95 0.9\n3 1 0 0.05 -0.55 0.85\n", "may be x or a flag"},
		{"N 7.0 0.0 0.0 0.0\nN 7.0 0.0 0.0 1.1\n", "may be x or a flag"},
		{replace(xyz, "O", "CB"), `line 3: unknown element "CB"`},
		{replace(xyz, "O", "X"), "ghost"},
		{replace(xyz, "0.95", "3000"), "limit of 2000 bohr"},
		{replace(xyz, "water", "Properties=species:S:1:pos:R:3:forces:R:3"), "line 3"},
		{replace(xyz, "water", "Properties=species:S:1:forces:R:3"), "does not place"},
		{rows + "\n" + replace(rows, " 0.1", " 5.1", " 0.05", " 5.05"), "another frame"},
		// Without a count, a damaged first atom must not pass for a title.
		{replace(rows, "0.1 0.2", "#DIV/0! 0.2"), "line 1"},
		{replace(rows, "O 0.1", "O1 about 0.1"), "line 1"},
		{replace(rows, "O", "Q"), "line 1"},
	})
}

func TestXYZWarnings(t *testing.T) {
	checkWarnings(t, []textCase{
		{replace(xyz, "water", `Lattice="4 0 0 0 4 0 0 0 4"`), "cell is ignored"},
		{replace(xyz, "water", `pbc="F F T"`), "cell is ignored"},
		{xyz + "VEC1 4 0 0\n", "cell is ignored"},
		{"3\nNe 5 5 5\n" + rows, "looks like an atom"},
		{replace(xyz, "O", "CA"), "check their symbols"},
		{replace(rows, "0.9\n", "0.9\n\n"), "same molecule"},
	})
}

func FuzzXYZ(f *testing.F) {
	fuzzRead(f, append(slices.Sorted(maps.Values(xyzForms)), seeds(commentCases)...)...)
}
