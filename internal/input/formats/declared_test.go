package formats_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/testkit/must"
)

const (
	neutral  = "charge 0, multiplicity 1"
	dication = "charge 2, multiplicity 1"
	cation   = "charge 1, multiplicity 2"
	triplet  = "charge 0, multiplicity 3"
)

func commented(comment string) string { return "3\n" + comment + "\n" + rows }

// withColumn gives water an extended XYZ column of these three values.
func withColumn(comment, column, o, h1, h2 string) string {
	return "3\nProperties=species:S:1:pos:R:3:" + column + " " + comment + "\n" + replace(rows, "0.3\n", "0.3 "+o+"\n", "0.9\n", "0.9 "+h1+"\n", "0.85\n", "0.85 "+h2+"\n")
}

var commentCases = []moleculeCase{
	{commented("code = X | q = 2 | S = 0"), dication, ""},
	{commented("q=0.35 S=45.2"), neutral, ""},
	{commented("charge=2="), dication, ""},
	{commented("water: charge: 2"), dication, ""},
	{commented("name= charge=2"), dication, ""},
	{commented("E=-75.1/charge=2"), dication, ""},
	{commented(`note="from the charge=2 ion, mult=3" other='charge=4'`), neutral, ""},
	{commented(`note="a \"charge=4\" in quotes" charge=2`), dication, ""},
	{commented("ion_charge=2"), neutral, "taken as neutral"},
	{commented("* xyz 2 1"), neutral, "taken as neutral"},
	{commented("[H2O]2+"), neutral, "taken as neutral"},
	{commented("smiles [OH2+2]"), neutral, "taken as neutral"},
	{commented("-2"), neutral, "taken as neutral"},
	{commented("water 0 3"), neutral, "may end in a charge"},
	{commented("water 0 1"), neutral, ""},
	{commented("2 1 H2O"), dication, ""},
	{commented("-2 1 from a table"), "charge -2, multiplicity 1", "read as charge and multiplicity"},
	{commented("1 1 -76.02"), neutral, "not used"},
	{commented("multiplicity=triplet"), triplet, ""},
	{commented("spin=1"), neutral, ""},
	{commented("spin=2"), triplet, ""},
	{commented("spin=3"), triplet, ""},
	{commented("spin=1 charge=1"), cation, ""},
	{commented("spin=2 charge=1"), cation, ""},
	{commented("charge=1 spin=1/2"), cation, ""},
	{commented("S=1"), triplet, "read as the total spin"},
	{commented("2S=2"), triplet, ""},
	{commented("2S+1=3"), triplet, ""},
	{commented("q=0 m=3"), neutral, "closed shell"},
	{commented("magmom=2.0"), triplet, ""},
	{commented("uhf=true"), neutral, ""},
	{xyz + "charge 2\n", neutral, "below the atoms"},
	{xyz + "mult=3\n", neutral, "below the atoms"},
	{withColumn("", "initial_charges:R:1", "2", "0", "0"), dication, ""},
	{withColumn("", "charges:R:1", "0.61", "0.7", "0.7"), dication, ""},
	{withColumn("charge=2", "initial_charges:R:1", "0", "0", "0"), dication, ""},
	{withColumn("charge=0", "initial_charges:R:1", "2", "0", "0"), neutral, "add up to 2"},
	{withColumn("", "initial_magmoms:R:1", "-2", "0", "0"), triplet, ""},
	{withColumn("", "magmoms:R:3", "0 1.2 1.6", "0 0 0", "0 0 0"), triplet, ""},
	{withColumn("", "initial_magmoms:R:1", "0", "1", "-1"), neutral, "moments cancel"},
	{replace(xyz, "0.3\n", "0.3 0.6\n", "0.9\n", "0.9 0.7\n", "0.85\n", "0.85 0.7\n"), neutral, "fourth column adds up to 2"},
}

func TestWhatAnXYZFileDeclares(t *testing.T) {
	checkMolecules(t, commentCases)
	checkRefusals(t, []textCase{
		{"3\nAtoms. Timestep: 0\n" + replace(rows, "O", "2", "H", "1"), "atom types"},
		{commented("mult=high"), "gives no multiplicity"},
		{commented("mult=3 uhf=0"), "as 3 and as 1"},
		{withColumn("", "initial_charges:R:1", "1.5", "0", "0"), "not a whole number"},
		{withColumn("", "initial_magmoms:R:1", "0.6", "0.6", "0.6"), "not a whole number"},
	})
}

func TestATitleAboveTheCountBelongsToItsOwnFrame(t *testing.T) {
	g, err := read("charge=0\n"+xyz+"charge=2\n"+xyz, gto.ReadOptions{Frame: 2})
	if err != nil || g.Molecule.Charge != 2 {
		t.Errorf("got %+v, %v", g, err)
	}
}

func TestGhosts(t *testing.T) {
	for _, label := range strings.Fields("@O @8 Gh(O) gh(O1) ghost-O ghost_O ghostO X-O X:O bqO Bq-O O: O-Bq O_ghost O1_gh O(ghost)") {
		checkMolecules(t, []moleculeCase{{"4\n\n" + rows + label + " 0 0 3\n", "O H H @O, " + neutral, ""}})
	}
	for _, label := range strings.Fields("Bq Bq1 Gh ghost ghost1 X O_dummy O_ghostly") {
		checkRefusals(t, []textCase{{"4\n\n" + rows + label + " 0 0 3\n", "ghost"}})
	}
	checkRefusals(t, []textCase{{"4\n\n" + rows + "O 0 0 3 ghost\n", "may mark a ghost"}, {"@He 0 0 0\n", "every atom is a ghost"}})
}

func TestProteinNamesAreNoElements(t *testing.T) {
	for _, name := range strings.Fields("HE1 HE HG21 HO he2 1HG") {
		checkRefusals(t, []textCase{{replace(xyz, "H 0.15", name+" 0.15"), "bonded like the hydrogen"}})
	}
	checkRefusals(t, []textCase{{"CD1 0 0 0\nNE2 0 0 1.33\n", "bonded like the carbon"}})
	checkMolecules(t, []moleculeCase{
		{"4\n\n" + rows + "HE1 0 0 -3\n", "O H H He, " + neutral, ""},
		{"CA1 0 0 0\nO 0 0 1.82\n", "Ca O, " + neutral, ""},
		{"PB 0 0 0\nO 0 0 1.922\n", "Pb O, " + neutral, ""},
		{"NI 0 0 0\nC 0 0 1.67\nO 0 0 2.82\n", "Ni C O, " + neutral, ""},
	})
}

func TestPositionsAmongMoreColumns(t *testing.T) {
	flagged := func(flag string) string {
		return replace("O 0.0 f 0.0 f 0.0 f\nH 0.0 f 0.757 f 0.586 f\nH 0.0 f -0.757 f 0.586 f\n", "f", flag)
	}
	checkRefusals(t, []textCase{
		{"PM7\n\n\n" + flagged("1"), "flags"},
		{flagged("0"), "flags"},
		{flagged("+1"), "flags"},
		{flagged("1.0"), "flags"},
		{replace(xyz, "O", "O -0.8", "H", "H 0.4"), "fields 3 to 5 do"},
		{replace(xyz, "O", "O 0.01 0.02 0.03", "H 0.15", "H 0.2 0.0 0.1 0.15", "H 0.05", "H -0.2 0.1 0.0 0.05"), "make no molecule"},
		{"2 C\nC O\n1 1 0.0 0.0 0.0\n2 2 0.0 0.0 1.13\n", "may be x or a flag"},
	})
}

func TestShortBondsOfMetalsGetNoWarning(t *testing.T) {
	checkMolecules(t, []moleculeCase{
		{"Cr 0 0 0\nCr 0 0 1.679\n", neutral, ""},
		{"V 0 0 0\nV 0 0 1.77\n", neutral, ""},
		{"Mo 0 0 0\nMo 0 0 1.93\n", neutral, ""},
		{"Cs 0 0 0\nCs 0 0 4.65\n", neutral, ""},
		{"La 0 0 0\nN 0 0 1.83\n", neutral, ""},
		{"Cr 0 0 0\nCr 0 0 0.888\n", neutral, "closer than a bond"},
	})
}

func TestFilesBeside(t *testing.T) {
	for _, c := range []struct {
		files         map[string]string
		options       gto.ReadOptions
		want, warning string
	}{
		{map[string]string{"in": xyz, ".CHRG": "+1\r\n", ".UHF": "1"}, gto.ReadOptions{}, cation, ".UHF"},
		{map[string]string{"in": xyz, ".CHRG": "2\n"}, gto.ReadOptions{}, dication, "charge 2 is taken from"},
		{map[string]string{"in": xyz, ".CHRG": "0\n", ".UHF": "0\n"}, gto.ReadOptions{}, neutral, ""},
		{map[string]string{"in": xyz, ".CHRG": "two\n"}, gto.ReadOptions{Charge: new(0)}, neutral, ""},
		{map[string]string{"in": xyz, ".CHRG": "two\n"}, gto.ReadOptions{}, "give --charge", ""},
		{map[string]string{"in": commented("charge=0"), ".CHRG": "2\n"}, gto.ReadOptions{}, neutral, ".CHRG is not used"},
		{map[string]string{"in": "* xyzfile 1 2 a.xyz\n", "a.xyz": xyz}, gto.ReadOptions{}, "O H H, " + cation, ""},
		{map[string]string{"in": "* xyzfile 0 1 a.xyz *\n", "a.xyz": commented("charge=2")}, gto.ReadOptions{}, neutral, "2 is also given"},
		{map[string]string{"in": "* xyzfile 0 1 a.xyz\n", "a.xyz": bohrRows}, gto.ReadOptions{}, neutral, "--units bohr"},
		{map[string]string{"in": "! Bohrs\n* xyzfile 0 1 a.xyz\n", "a.xyz": xyz}, gto.ReadOptions{}, "give --units", ""},
		{map[string]string{"in": "* xyzfile 2 1 a.xyz\n", "a.xyz": xyz + xyz}, gto.ReadOptions{}, "--charge 2 --multiplicity 1 (the file is taken for ORCA input)", ""},
		{map[string]string{"in": coord, "control": "$end\n"}, gto.ReadOptions{}, neutral, "control, which is not read"},
	} {
		folder := t.TempDir()
		for name, text := range c.files {
			must.Succeed(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
		g, err := gto.ReadFile(filepath.Join(folder, "in"), c.options)
		if err != nil && !strings.HasSuffix(err.Error(), c.want) ||
			err == nil && (!strings.HasSuffix(describe(g.Molecule), c.want) || !strings.Contains(doubts(g), c.warning) || c.warning == "" && doubts(g) != "") {
			t.Errorf("%q: got %+v, %v", c.files, g, err)
		}
	}
}
