package formats_test

import (
	"fmt"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/testkit/compare"
)

// pdb writes records from rows of "name, x, y, z, columns 77 to 80", parted by slashes. The name has five columns, with the alternate location.
func pdb(atoms string) string {
	var text string
	for i, row := range strings.Split(atoms, "/") {
		f := strings.Split(row, ",")
		text += fmt.Sprintf("ATOM  %5d %-5sUNL A   1    %8s%8s%8s  1.00  0.00          %s\n", i+1, f[0], f[1], f[2], f[3], f[4])
	}
	return text
}

var (
	waterPDB = pdb(" OW,0.100,0.200,0.300, O/HE21,0.150,0.950,0.900, H/ H2,0.050,-0.550,0.850, H")
	bareCO   = " C,0.000,0.000,0.000, C/ O,0.000,0.000,"
	ammonium = " N,0.000,0.000,0.000, N/ H,0.600,0.600,0.600,/ H,-0.600,-0.600,0.600,/ H,0.600,-0.600,-0.600,/ H,-0.600,0.600,-0.600,"
)

const waterMol2 = `# made for this test
@<TRIPOS>MOLECULE
water
3 2
SMALL
USER_CHARGES

@<TRIPOS>ATOM
1 O5' 0.1 0.2 0.3 O.3 1 HOH -0.8
2 HE1 0.15 0.95 0.9 H 1 HOH 0.4
3 HG 0.05 -0.55 0.85 H 1 HOH 0.4
@<TRIPOS>BOND
1 1 2 1
2 1 3 1
`

func TestPDBAndMol2(t *testing.T) {
	checkWater(t, map[string]string{
		"PDB":                  "CRYST1    1.000    1.000    1.000  90.00  90.00  90.00 P 1\nMODEL        1\n" + waterPDB + "ENDMDL\nEND\n",
		"PDB without elements": replace(waterPDB, "           O\n", "\n", "           H\n", "\n"),
		"MOL2":                 waterMol2,
		"MOL2 with GAFF types": replace(waterMol2, "O.3", "os", " H ", " ho "),
		"MOL2 with lone pairs": replace(waterMol2, "3 2\n", "4 3\n", "@<TRIPOS>BOND", "4 LP1 0.1 0.2 -0.2 LP\n@<TRIPOS>BOND\n3 1 4 1"),
	})
	checkMolecules(t, []moleculeCase{
		{pdb(replace(ammonium, ", N", ", N1+")), "N H H H H, charge 1, multiplicity 1", ""},
		{pdb(ammonium + "/CL,5.000,0.000,0.000,"), "N H H H H Cl, " + neutral, "bonded as in an ion"},
		{pdb(bareCO + "1.128, O"), "C O, " + neutral, "no hydrogens"},
		{pdb(bareCO + "1.420, O/ H,0.900,0.000,1.750, H/ H,1.030,0.000,-0.360, H"), neutral, "lack a hydrogen"},
		{"CRYST1    9.000    9.000    9.000\n" + waterPDB, neutral, "cell is ignored"},
		{replace(waterMol2, "-0.8", "1.2"), dication, ""},
		{replace(waterMol2, "water", "water charge=2"), dication, ""},
		{"COMPND    charge=1 mult=2\n" + waterPDB, cation, ""},
		{"REMARK   1 the dication\n" + waterPDB, neutral, "taken as neutral"},
		{pdb(" H1,0.000,0.000,0.000,/ Cl1,0.000,0.000,1.270,"), "H Cl, " + neutral, ""},
		{pdb(" H1,0.000,0.000,0.000,/ BR,0.000,0.000,1.410,"), "H Br, " + neutral, "read as bromine"},
		{waterPDB + replace(pdb(" CA,0.000,0.000,-2.400,"), "UNL", " CA"), "O H H Ca, " + neutral, "as in an ion"},
		{waterMol2 + "@<TRIPOS>UNITY_ATOM_ATTR\n1 1\ncharge 2\n", dication, ""},
	})
	checkRefusals(t, []textCase{
		{pdb(bareCO + "1.420, O"), "no hydrogens"},
		{pdb(" O,0.000,0.000,0.000, O"), "no hydrogens"},
		{pdb(" O  A,0.000,0.000,0.000, O/ O  B,0.000,0.000,0.500, O"), "alternate locations"},
		{"MODEL        1\n" + waterPDB + "ENDMDL\nMODEL        2\n" + waterPDB + "ENDMDL\n", "two frames"},
		{replace(waterPDB, "   0.950", " 0.950"), "line 2: x, y and z are not in columns"},
		{replace(waterPDB, "  0.00          ", "  0.00    +0.400"), "PDBQT"},
		{pdb(" DU,0.000,0.000,0.000,"), "tells no element"},
		{waterMol2 + waterMol2, "two frames"},
		{replace(waterMol2, "3 2\n", "4 2\n"), "4 atoms announced, 3 found"},
		{replace(waterMol2, "-0.8", "0.7"), "not a whole number"},
		{replace(waterMol2, "O.3", "Du"), "dummy"},
	})
}

func TestRadicalsOfAMolfile(t *testing.T) {
	checkMolecules(t, []moleculeCase{
		{mol("3D", "0 0 0 O/0 0 0.97 H", "1 2 1", "M  RAD  1   1   2"), "charge 0, multiplicity 2", ""},
		{mol("3D", "0 0 0 O/0 0 1.2 O", "1 2 1", "M  RAD  2   1   2   2   2"), triplet, "taken as parallel"},
		{mol("3D", "0 0 0 N 0 0 0 0 0 1/0 0 1.04 H", "1 2 1", ""), neutral, "free valence"},
	})
}

func TestNotesOfAMolfile(t *testing.T) {
	checkMolecules(t, []moleculeCase{
		{replace(v2000, "water", "water, charge=2"), dication, ""},
		{v2000 + "> <Total Charge>\n1\n\n>  <SPIN_MULTIPLICITY>  (1)\n2\n\n$$$$\n", cation, ""},
		{v2000 + "> <PARTIAL_CHARGES>\n3\n1 -0.8\n2 0.4\n3 0.4\n\n$$$$\n", neutral, ""},
		{mol("3D", "0 0 0 O/0 0 0.97 H", "1 2 1", "M  CHG  1   1  -1") + "> <charge>\n0\n", "charge -1, multiplicity 1", "0 is also given"},
	})
}

func gaussianTable(rows string) string {
	const rule = " ---------------------------------------------------------------------\n"
	return "   Standard orientation:\n" + rule + " Center Atomic Atomic Coordinates (Angstroms)\n Number Number Type X Y Z\n" + rule +
		replace(rows, "O", "1 8 0", "H", "2 1 0") + rule
}

func orcaTable(rows string) string {
	return "CARTESIAN COORDINATES (A.U.)\n----------------------------\n  NO LB      ZA    FRAG     MASS         X           Y           Z\n" +
		replace(rows, "O", "0 O 8.0000 0 15.999", "H", "1 H 1.0000 0 1.008") + "\n"
}

var (
	gaussianStart = " Entering Gaussian System\n Charge =  1 Multiplicity = 2 in supermolecule\n Charge =  0 Multiplicity = 1 in fragment 1.\n" +
		gaussianTable(bohrRows) + " Step number   1 out of a maximum of  20\n"
	gaussianEnd = gaussianTable(rows) + " Normal termination of Gaussian 16\n"
	orcaStart   = "* O   R   C   A *\n|  3> * xyz 0 1\n* GEOMETRY OPTIMIZATION CYCLE 1 *\n" + orcaTable(rows) +
		" Total Charge           Charge          ....    1\n Multiplicity           Mult            ....    2\n"
	orcaEnd = orcaTable(bohrRows) + "****ORCA TERMINATED NORMALLY****\n"

	outputCases = map[string][]moleculeCase{
		"Gaussian": {
			{gaussianStart + " Optimization completed.\n" + gaussianEnd, cation, ""},
			{gaussianStart + " Optimization completed.\n" + gaussianEnd + " Step number   1 out of a maximum of    2\n", cation, ""},
			{gaussianStart + " Optimization stopped.\n" + gaussianTable(rows), cation, "did not converge"},
			{gaussianStart + gaussianTable(rows) + gaussianTable(bohrRows)[:330], cation, "did not converge"},
			{gaussianStart + " Optimization completed.\n" + replace(gaussianEnd, "0.85\n", "0.85\n4 -1 0 1 1 1\n5 7 1000 0 0 3\n"), "O H H @N, " + cation, ""},
		},
		"ORCA": {
			{orcaStart + "*** THE OPTIMIZATION HAS CONVERGED ***\n" + orcaEnd, cation, ""},
			{orcaStart + orcaEnd, cation, "did not converge"},
			{orcaStart + "CARTESIAN COORDINATES (ANGSTROEM)\n-----\n" + rows + "\n", cation, "did not converge"},
			{orcaStart + "*** THE OPTIMIZATION HAS CONVERGED ***\n" + orcaTable(bohrRows+"3 N 0.0000 0 0.0 0 0 6\n"), "O H H @N, " + cation, "did not end normally"},
		},
	}
)

func TestOutputsGiveTheirLastGeometry(t *testing.T) {
	for _, cases := range outputCases {
		checkMolecules(t, cases)
		for _, c := range cases {
			if g, err := read(c.text, gto.ReadOptions{}); err == nil {
				compare.Lists(t, c.text, distances(g.Molecule.Atoms[:3], bohrPerAngstrom), distances(water, 1), 1e-6)
			}
		}
	}
	checkRefusals(t, []textCase{
		{" Entering Gaussian System\n" + gaussian("", "0 1\n"+rows), "without a whole table"},
		{gaussianEnd, "no charge and multiplicity"},
		{gaussianStart + " H-Bq 0 0 0\n" + gaussianEnd, "marks none"},
		{orcaStart + "|  4> H : 0 0 0\n" + orcaEnd, "marks none"},
	})
}

func FuzzPDB(f *testing.F)            { fuzzRead(f, waterPDB, pdb(ammonium)) }
func FuzzMol2(f *testing.F)           { fuzzRead(f, waterMol2) }
func FuzzGaussianOutput(f *testing.F) { fuzzRead(f, seeds(outputCases["Gaussian"])...) }
func FuzzORCAOutput(f *testing.F)     { fuzzRead(f, seeds(outputCases["ORCA"])...) }
