package oracle

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"gridbse/gto"
)

func expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.16g, want %.16g", what, got, want)
	}
}

func TestBoysEqualsQuadrature(t *testing.T) {
	f := make([]float64, maxOrder+1)
	for _, x := range []float64{0, 1e-9, 0.03, 1.47, 17.2, 47.99, 48, 130} {
		for _, top := range []int{0, 3, maxOrder} {
			boys(x, f[:top+1])
			for n, got := range f[:top+1] {
				want := quad.Fixed(func(t float64) float64 { return math.Pow(t, float64(2*n)) * math.Exp(-x*t*t) }, 0, 1, 200, nil, 0)
				expect(t, "the Boys function", got, want, 3e-14*want)
			}
		}
	}
}

func primitive(atom, l int, exponent float64) gto.Shell {
	return gto.Shell{Atom: atom, L: l, Exponents: []float64{exponent}, Coefficients: [][]float64{{1}}}
}

func TestOneShellHasItsKnownIntegrals(t *testing.T) {
	const exponent = 0.8
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 3, Position: [3]float64{0.3, -1, 2}}}}
	for l := range gto.MaxL + 1 {
		one := OneElectron(mol, gto.Basis{Shells: []gto.Shell{primitive(0, l, exponent)}})
		attraction := -3 * math.Sqrt(2*exponent) * math.Gamma(float64(l)+1) / math.Gamma(float64(l)+1.5)
		for i := range 2*l + 1 {
			for j := range 2*l + 1 {
				unit := float64(1 - min(max(i-j, j-i), 1))
				expect(t, "the overlap", one.Overlap.At(i, j), unit, 1e-13)
				expect(t, "the kinetic energy", one.Kinetic.At(i, j), unit*exponent*(float64(l)+1.5), 1e-13)
				expect(t, "the attraction", one.Nuclear.At(i, j), unit*attraction, 1e-13)
				expect(t, "the own attraction", one.OwnNuclear.At(i, j), unit*attraction, 1e-13)
				expect(t, "the dipole", one.Dipole[1].At(i, j), -unit, 1e-13)
			}
		}
	}
}

// twoCentres returns a d and a g shell on two ghost atoms, and a point-like s function on a proton.
func twoCentres(turn func([3]float64) [3]float64) (gto.Molecule, gto.Basis) {
	mol := gto.Molecule{Atoms: []gto.Atom{
		{Position: turn([3]float64{0, 0, 0})},
		{Position: turn([3]float64{0.5, -0.7, 0.9})},
		{Element: 1, Position: turn([3]float64{-0.4, 0.3, 1.1})},
	}}
	general := gto.Shell{L: 2, Exponents: []float64{1.9, 0.5}, Coefficients: [][]float64{{0.4, 0.7}, {1, -0.6}}}
	return mol, gto.Basis{Shells: []gto.Shell{general, primitive(1, 4, 0.7), primitive(2, 0, 1e14)}}
}

func TestPointChargeRepelsAsTheNucleusAttracts(t *testing.T) {
	mol, basis := twoCentres(func(r [3]float64) [3]float64 { return r })
	one, two, last := OneElectron(mol, basis), TwoElectron(mol, basis), basis.Functions()-1
	for mu := range last {
		for nu := range last {
			expect(t, "the repulsion", two.At(Index(mu, nu), Index(last, last)), -one.Nuclear.At(mu, nu), 1e-13)
		}
	}
}

func TestExchangeTraceIgnoresRotation(t *testing.T) {
	var traces [2]float64
	for k, angle := range []float64{0, 0.83} {
		sin, cos := math.Sincos(angle)
		mol, basis := twoCentres(func(r [3]float64) [3]float64 {
			return [3]float64{r[1] + 3, cos*r[2] - sin*r[0], sin*r[2] + cos*r[0]}
		})
		basis.Shells = basis.Shells[:2]
		two := TwoElectron(mol, basis)
		for mu := range basis.Functions() {
			for nu := range basis.Functions() {
				traces[k] += two.At(Index(mu, nu), Index(mu, nu))
			}
		}
	}
	expect(t, "the rotated trace", traces[1], traces[0], 1e-13*traces[0])
}
