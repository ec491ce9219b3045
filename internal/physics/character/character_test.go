package character

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"gridbse/basissets"
	"gridbse/gto"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

func TestTheEnvelopeHoldsAGaussiansShareOfASphere(t *testing.T) {
	// The ghost neither adds a sphere nor cuts the atom's.
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 6}, {Element: 6, Ghost: true, Position: [3]float64{1, 0, 0}}}}
	for _, exponent := range []float64{0.02, 0.1, 0.4, 1} {
		basis := gto.Basis{Shells: []gto.Shell{{Exponents: []float64{exponent}, Coefficients: [][]float64{{1}}}}}
		inside := must.Get(Envelope(t.Context(), mol, basis, [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}))(t)
		x := radius(6) * math.Sqrt(2*exponent)
		compare.Near(t, "the share inside", inside.At(0, 0), math.Erf(x)-2*x*math.Exp(-x*x)/math.SqrtPi, 0.03)
	}
}

func TestDiffuseSetsAreToldFromPlainOnes(t *testing.T) {
	for _, name := range []string{"water", "benzene", "hydrogen_sulfide", "dinitrogen"} {
		mol := must.Get(molecules.Get(name))(t)
		for set, want := range map[string]bool{
			"sto-3g": false, "6-31g*": false, "cc-pvdz": false, "cc-pvtz": false, "def2-svp": false, "def2-tzvp": false,
			"6-31+g*": true, "aug-cc-pvdz": true, "def2-svpd": true,
		} {
			if got := HasDiffuse(mol, must.Get(basissets.Build(set, mol, basissets.Options{}))(t).Basis); got != want {
				t.Errorf("%s in %s: got %v", name, set, got)
			}
		}
	}
}
