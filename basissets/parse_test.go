package basissets

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/fault"
)

// One made-up set for hydrogen in each form, with a core potential on iodine.
const (
	nwchem = `BASIS "ao basis" SPHERICAL PRINT
H S
 16.0 0.25
 4.0 0.75
H SP
 1.0 0.5 0.125
 0.25 0.5 1.0
I S
 1.0 1.0
END
ECP
I nelec 28
I ul
1 3.0 -4.0
I S
2 1.0 2.0
0 5.0 6.0
END
`
	gaussian = `! made up
H 0
S 2 1.00
 1.6D+01 0.25
 4.0 0.75
SP 2 0.5
 4.0 0.5 0.125
 1.0 0.5 1.0
****
I 0
S 1 1.00
 1.0 1.0
****
I 0
I-ECP 1 28
p potential
1
1 3.0 -4.0
s-p potential
2
2 1.0 2.0
0 5.0 6.0
`
	exchange = `{"elements": {"1": {"electron_shells": [
{"function_type": "gto", "angular_momentum": [0], "exponents": ["16.0", "4.0"], "coefficients": [["0.25", 0.75]]},
{"function_type": "gto", "angular_momentum": [0, 1], "exponents": ["1.0", "0.25"], "coefficients": [["0.5", "0.5"], ["0.125", "1.0"]]}]},
"53": {"electron_shells": [{"angular_momentum": [0], "exponents": [1], "coefficients": [[1]]}], "ecp_electrons": 28, "ecp_potentials": [
{"ecp_type": "scalar_ecp", "angular_momentum": [1], "r_exponents": [1], "gaussian_exponents": ["3.0"], "coefficients": [["-4.0"]]},
{"ecp_type": "scalar_ecp", "angular_momentum": [0], "r_exponents": [2, 0], "gaussian_exponents": ["1.0", "5.0"], "coefficients": [["2.0", "6.0"]]}]}}}`
)

func replace(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func TestFormsAgree(t *testing.T) {
	want := []gto.Shell{
		{L: 0, Exponents: []float64{16, 4}, Coefficients: [][]float64{{0.25, 0.75}}},
		{L: 0, Exponents: []float64{1, 0.25}, Coefficients: [][]float64{{0.5, 0.5}}},
		{L: 1, Exponents: []float64{1, 0.25}, Coefficients: [][]float64{{0.125, 1}}},
	}
	potentials := []gto.Potential{{
		Atom: 1, Electrons: 28, Local: []gto.PotentialTerm{{Power: 1, Exponent: 3, Coefficient: -4}},
		Projected: [][]gto.PotentialTerm{{{Power: 2, Exponent: 1, Coefficient: 2}, {Power: 0, Exponent: 5, Coefficient: 6}}},
	}}
	for name, text := range map[string]string{
		"NWChem without nelec":           replace(nwchem, "nelec ", ""),
		"NWChem with spin-orbit terms":   nwchem + "SO\nI P\n2 1.0 9.0\nEND\n",
		"Gaussian with a blank title":    replace(gaussian, "s-p potential", ""),
		"Gaussian with spin-orbit terms": replace(gaussian, "5.0 6.0", "5.0 6.0 0.5"),
		"NWChem":                         nwchem,
		"NWChem in lower case":           strings.ToLower(nwchem),
		"NWChem without a block":         nwchem[strings.Index(nwchem, "H S"):],
		"NWChem input":                   "start h2\ngeometry\nH 0 0 0\nend\n" + nwchem + "basis \"cd basis\"\nH S\n3.0 1.0\nend\ntask scf\n",
		"NWChem from a spreadsheet":      replace(nwchem, " ", ";", ".", ",", "\n", ";;\r\n"),
		"NWChem with an L shell":         replace(nwchem, "SP\n", "L\n"),
		"Gaussian":                       gaussian,
		"Gaussian with commas":           replace(gaussian, " ", ","),
		"Gaussian without stars":         replace(gaussian, "****\n", ""),
		"Gaussian for two elements":      replace(gaussian, "H 0", "-He -H 0"),
		"Gaussian, fault elsewhere":      "Rb 0\nS 2 1.00\n1.0\n****\n" + gaussian,
		"Gaussian, Psi4's own lines":     "spherical\n****\nA title\n****\n" + replace(gaussian, "1.00", "1.00 0.000"),
		"JSON":                           exchange,
	} {
		path := file(t, text)
		r, err := Build(path, atoms(1), Options{})
		if err != nil || !reflect.DeepEqual(r.Basis.Shells, want) || r.Basis.Cartesian || r.Warnings != nil || r.Citations != nil {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
		if got := mustBuild(t, path, atoms(1, 53), Options{}).Basis.Potentials; !reflect.DeepEqual(got, potentials) {
			t.Errorf("%s: got the potentials %+v", name, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"3\nwater\nO 0 0 0\n", "no basis functions"},
		{replace(nwchem, " 16.0", "1 16.0", " 4.0", "2 4.0"), "line 2: the rows of this shell seem to be numbered"},
		{replace(nwchem, "4.0 0.75", "4.0"), "line 4: one number where this S shell takes two"},
		{replace(nwchem, " 0.125", ""), "line 6: two numbers where this SP shell takes three"},
		{replace(nwchem, "16.0", "1,600"), "two readings"},
		{replace(nwchem, "16.0", "nan"), "line 3"},
		{replace(nwchem, "16.0", "-16.0"), "not positive"},
		{replace(nwchem, "16.0", "2e9"), "outside the limits"},
		{replace(nwchem, "16.0", "1e-5"), "outside the limits"},
		{replace(nwchem, "0.75", "1e300"), "cannot be normalised"},
		{replace(nwchem, "16.0 0.25", "4.0 -0.75"), "cannot be normalised"},
		{replace(nwchem, "16.0 0.25", "16.0 0", "0.75", "0"), "are zero"},
		{replace(nwchem, "H S\n", "H H\n"), "l = 5, past the limit"},
		{replace(nwchem, "H S\n", "H D\nH S\n"), "no exponents"},
		{replace(nwchem, "H SP", "Q SP"), `line 5: unknown element "Q"`},
		{replace(nwchem, "H SP", "H SP extra"), "line 5"},
		{replace(nwchem, "I S\n 1.0 1.0", "O library cc-pvdz"), "library"},
		{nwchem + replace(nwchem, "ao basis", "other"), "keep one"},
		{"basis small spherical\nH S\n1.0 1.0\nend\nbasis large spherical\nH S\n1.5 1.0\nend\n", `the blocks "small" and "large"; keep one`},
		{"H S\n" + strings.Repeat("1.0 1.0\n", maxPrimitives+1), "limit of 100 exponents"},
		{strings.Repeat("H S\n1.0 1.0\n", maxRadials+1), "limit of 300"},
		{replace(gaussian, "S 2", "S 3"), "line 3: 3 rows announced, 2 found"},
		{replace(gaussian, "S 2", "S 1"), "line 5: a row that no shell announces"},
		{replace(gaussian, "S 2 1.00", "S 2 0"), "scale factor"},
		{replace(gaussian, "S 2", "S 2000000000"), "limit of 100 exponents"},
		{replace(gaussian, "H 0", "1 0"), "does not start an element"},
		{gaussian[:strings.Index(gaussian, " 1.0 0.5")], "2 rows announced, 1 found"},
		{replace(exchange, `"0.25", 0.75`, `"0.25"`), "shell 1 of hydrogen: 1 coefficients for 2 exponents"},
		{replace(exchange, `"0.25", 0.75`, `"0.25", null`), "not a finite number"},
		{replace(exchange, `"gto"`, `"sto"`), "not Gaussian"},
		{replace(exchange, `[0]`, `[-1]`), "not an angular momentum"},
	} {
		checkRefusal(t, file(t, c.text), atoms(1), c.want)
	}
	checkRefusal(t, file(t, "Cl S\n2.2 1.0\nASSOCIATED_ECP \"lanl2dz\"\n"), atoms(17), "core potential")
}

func TestWarningsAndConventions(t *testing.T) {
	const d = "O S\n18.0 1.0\nO D\n1.0 1.0\n"
	for _, c := range []struct {
		text, warning string
		cartesian     bool
	}{
		{d, "", false},
		{"BASIS CARTESIAN\n" + d + "END", "", true},
		{"BASIS\n" + d + "END", "as in NWChem", true},
		{"BASIS SPHERICAL\n" + d, "no END", false},
		{d + "O D\n1.0 -2.0\n", "linear dependence", false},
		{replace(d, "18.0", "1.0"), "no tight s function", false},
		{"cartesian\nO 0\nS 1 1.0\n18.0 1.0\n****\nO 0\nD 1 1.0\n1.0 1.0\n", "second block", true},
		{replace(exchange, `"1"`, `"8"`, "4.0", "20.0", `"gto", "angular_momentum": [0, 1]`, `"gto_cartesian", "angular_momentum": [2]`), "", true},
	} {
		r := mustBuild(t, file(t, c.text), atoms(8), Options{})
		if got := strings.Join(r.Warnings, ""); r.Basis.Cartesian != c.cartesian || !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q: Cartesian %v, warnings %q", c.text, r.Basis.Cartesian, r.Warnings)
		}
	}
}

func fuzzParse(f *testing.F, seed string) {
	f.Helper()
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		check := func(err error) {
			if err != nil && (!errors.Is(err, fault.ErrInput) || strings.Contains(err.Error(), "\n")) {
				t.Fatalf("not one line of bad input: %q", err)
			}
		}
		s, err := parse(strings.NewReader(text), "f")
		if check(err); err != nil {
			return
		}
		s.path = "f"
		for e := range s.elements {
			shells, err := new(Result).elementShells(s, e, len(text)%2 == 0)
			if check(err); err == nil && len(shells) == 0 {
				t.Fatalf("%v has no shells", e)
			}
			if err == nil {
				_, err = new(Result).elementPotential(s, e)
				check(err)
				checkWritesBack(t, e, s.elements[e].potential)
			}
		}
	})
}

func FuzzNWChem(f *testing.F)   { fuzzParse(f, nwchem) }
func FuzzGaussian(f *testing.F) { fuzzParse(f, gaussian) }
func FuzzExchange(f *testing.F) { fuzzParse(f, exchange) }
