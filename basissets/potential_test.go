package basissets

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/testkit/must"
)

// checkWritesBack fails unless a potential, if there is one, reads back as it is written.
func checkWritesBack(t *testing.T, e gto.Element, p *potential) {
	t.Helper()
	if p == nil {
		return
	}
	text := bytes.NewBufferString("ECP\n")
	writePotential(text, e, p.Potential)
	text.WriteString("END\n")
	if got := must.Get(parse(text, "f"))(t).elements[e].potential.Potential; !reflect.DeepEqual(got, p.Potential) {
		t.Fatalf("%+v reads back as %+v", p.Potential, got)
	}
}

func TestFaultyPotentialRefusesOnlyItsElement(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{replace(nwchem, "I nelec 28\n", ""), "how many electrons"},
		{replace(nwchem, "nelec 28", "nelec 53"), "53 electrons"},
		{replace(nwchem, "nelec 28", "nelec 28\nI nelec 46"), "second core potential"},
		{replace(nwchem, "I nelec", "I1 nelec"), "tagged"},
		{replace(nwchem, "I nelec 28", "I library lanl2dz_ecp"), "library"},
		{replace(nwchem, "I ul", "I S"), "given twice"},
		{replace(nwchem, "I ul\n", ""), "line 13: a term of no part"},
		{replace(nwchem, "I ul", "I I"), "projector with l = 6"},
		{replace(nwchem, "1 3.0 -4.0\n", ""), "no terms"},
		{replace(nwchem, "1 3.0", "3.0"), "line 14"},
		{replace(nwchem, "1 3.0", "1.5 3.0"), "power 1.5"},
		{replace(nwchem, "1 3.0", "-1 3.0"), "power -1"},
		{replace(nwchem, "1 3.0", "1 0.0"), "exponent 0"},
		{replace(nwchem, "1 3.0 -4.0\n", strings.Repeat("1 3.0 -4.0\n", 60)), "limit of 50 terms"},
		{strings.TrimSuffix(nwchem, "0 5.0 6.0\nEND\n"), "cut off"},
		{strings.TrimSuffix(gaussian, "0 5.0 6.0\n"), "2 terms announced, 1 found"},
		{replace(gaussian, "potential\n2", "potential\n1"), "a row that no shell announces"},
		{replace(gaussian, "ECP 1", "ECP 2"), "lacks a part"},
		{gaussian[:strings.Index(gaussian, "I-ECP")] + "LANL2DZ\n", "LANL2DZ"},
		{replace(exchange, `"ecp_electrons": 28,`, ""), "how many electrons"},
		{replace(exchange, `"ecp_potentials"`, `"other"`), "no terms"},
		{replace(exchange, `[2, 0]`, `[2]`), "do not match"},
	} {
		path := file(t, c.text)
		mustBuild(t, path, atoms(1), Options{})
		checkRefusal(t, path, atoms(53), c.want)
	}
}

// Some of these sets have s exponents in the thousands, which only shape the valence orbitals.
func TestValenceFunctionsNeedTheirPotential(t *testing.T) {
	for _, name := range []string{"def2-SVP", "def2-TZVP", "def2-QZVPPD"} {
		var text strings.Builder
		must.Succeed(t, Write(&text, name))
		bare, _, _ := strings.Cut(text.String(), "\nECP\n")
		s := must.Get(parse(strings.NewReader(bare), name))(t)
		s.path = name
		for _, e := range s.covered() {
			var r Result
			if _, err := r.elementPotential(s, e); (err != nil) != (e > 36) || r.Warnings != nil {
				t.Errorf("%s without potentials, %v: %v %q", name, e, err, r.Warnings)
			}
		}
	}
	s := must.Get(open("sto-3g"))(t)
	for _, e := range s.covered() {
		if lacksCore(e, s.lookup(e).radials) {
			t.Errorf("STO-3G lacks the core of %v", e)
		}
	}
}

// One Gaussian holds 96 % of a 1s orbital at the exponent 0.27 Z², and 92 % at 0.41 Z².
func TestAHeavyAtomWithoutAPotential(t *testing.T) {
	const ytterbium = 70
	for exponent, refused := range map[string]bool{"1328.0": false, "2000.0": true} {
		s := must.Get(parse(strings.NewReader("Uun S\n1.0 1.0\nYb S\n"+exponent+" 1.0\n"), "f"))(t)
		s.path = "f"
		var r Result
		if _, err := r.elementPotential(s, ytterbium); (err != nil) != refused || !refused && len(r.Warnings) != 1 {
			t.Errorf("exponent %s: %v %q", exponent, err, r.Warnings)
		}
	}
}

func TestPotentialsFollowTheSet(t *testing.T) {
	mol := atoms(53, 1, 53, 79, 53)
	mol.Atoms[2].Ghost = true
	for spec, want := range map[string][]int{
		"def2-svp": {28, 0, 0, 60, 28}, "cc-pvdz,else=def2-svp": {28, 0, 0, 60, 28}, "3-21g,Au=def2-svp": {0, 0, 0, 60, 0},
	} {
		for _, uncontract := range []bool{false, true} {
			for i, atom := range mol.WithCores(mustBuild(t, spec, mol, Options{Uncontract: uncontract}).Basis).Atoms {
				if atom.Core != want[i] {
					t.Errorf("%s: atom %d has a core of %d, want %d", spec, i+1, atom.Core, want[i])
				}
			}
		}
	}
	if cited := strings.Join(mustBuild(t, "def2-svp", mol, Options{}).Citations, "\n"); !strings.Contains(cited, andrae1990) || !strings.Contains(cited, peterson2003) {
		t.Errorf("the potentials are not cited: %s", cited)
	}
}
