package grid

import (
	"math"
	"testing"

	"gridbse/basissets"
	"gridbse/gto"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/oracle"
	"gridbse/matrix"
)

func named(t *testing.T, molecule, basis string) (gto.Molecule, gto.Basis) {
	mol := must.Get(molecules.Get(molecule))(t)
	return mol, must.Get(basissets.Build(basis, mol, basissets.Options{}))(t).Basis
}

// everyShell has shells from s to g, with general contractions, on three atoms in no special position.
func everyShell(cartesian bool) (gto.Molecule, gto.Basis) {
	mol := gto.Molecule{Atoms: []gto.Atom{
		{Element: 8, Position: [3]float64{10.1, -0.2, 0.3}},
		{Element: 3, Position: [3]float64{11.2, 1.3, -0.9}},
		{Element: 1, Position: [3]float64{8.4, 0.9, 1.6}},
	}}
	one := [][]float64{{1}}
	return mol, gto.Basis{Cartesian: cartesian, Shells: []gto.Shell{
		{Atom: 0, L: 0, Exponents: []float64{900, 30, 1.1}, Coefficients: [][]float64{{0.1, 0.6, 0.4}, {-0.05, -0.2, 1}}},
		{Atom: 0, L: 4, Exponents: []float64{1.4}, Coefficients: one},
		{Atom: 1, L: 1, Exponents: []float64{6, 0.04}, Coefficients: [][]float64{{0.4, 0.7}}},
		{Atom: 1, L: 3, Exponents: []float64{0.5}, Coefficients: one},
		{Atom: 2, L: 2, Exponents: []float64{0.9}, Coefficients: one},
	}}
}

// hydrogenChain has nuclei that lie within a few widths of the sharpest function of one another.
func hydrogenChain(t *testing.T) (gto.Molecule, gto.Basis) {
	var mol gto.Molecule
	for i := range 6 {
		mol.Atoms = append(mol.Atoms, gto.Atom{Element: 1, Position: [3]float64{0, 0, 1.4 * float64(i)}})
	}
	return mol, must.Get(basissets.Build("sto-3g", mol, basissets.Options{}))(t).Basis
}

// worstDifference returns the largest difference, whatever it is, and fails if there is nothing to compare.
func worstDifference(t *testing.T, a, b matrix.Dense) float64 {
	t.Helper()
	return compare.Matrices(t, "the integrals", a, b, math.Inf(1))
}

// twoElectronError returns the worst error of any two-electron integral, those left out included.
func twoElectronError(t *testing.T, g *Grid, exact matrix.Dense) float64 {
	t.Helper()
	block := matrix.New(len(g.pairs), len(g.pairs))
	must.Succeed(t, g.TwoElectron(t.Context(), g.everyPair(), nil, block))
	index := func(p Pair) int { return oracle.Index(int(p.Mu), int(p.Nu)) }
	got := matrix.New(exact.Rows, exact.Cols)
	for i, p := range g.pairs {
		for j, q := range g.pairs {
			got.Set(index(p), index(q), block.At(i, j))
		}
	}
	worst := worstDifference(t, got, exact)
	for i, d := range must.Get(g.Diagonal(t.Context()))(t) {
		worst = max(worst, math.Abs(d-exact.At(index(g.pairs[i]), index(g.pairs[i]))))
	}
	return worst
}

func TestIntegralsMatchClosedForms(t *testing.T) {
	for name, system := range map[string]func(*testing.T) (gto.Molecule, gto.Basis){
		"spherical s to g": func(*testing.T) (gto.Molecule, gto.Basis) { return everyShell(false) },
		"Cartesian s to g": func(*testing.T) (gto.Molecule, gto.Basis) { return everyShell(true) },
		"close nuclei":     hydrogenChain,
		"water":            func(t *testing.T) (gto.Molecule, gto.Basis) { return named(t, "water", "cc-pvdz") },
		"shared exponents": func(t *testing.T) (gto.Molecule, gto.Basis) { return named(t, "hydrogen_sulfide", "6-31g*") },
	} {
		t.Run(name, func(t *testing.T) {
			mol, basis := system(t)
			exact, exactTwo := oracle.OneElectron(mol, basis), oracle.TwoElectron(mol, basis)
			for _, tolerance := range []float64{1e-4, 1e-6, 1e-9} {
				g := must.Get(New(mol, basis, Options{Tolerance: tolerance}))(t)
				one := must.Get(g.OneElectron(t.Context()))(t)
				for _, c := range []struct {
					kind         string
					error, bound float64
				}{
					{"overlap", worstDifference(t, one.Overlap, exact.Overlap), 1e-12},
					{"kinetic", worstDifference(t, one.Kinetic, exact.Kinetic), 1e-11},
					{"dipole x", worstDifference(t, one.Dipole[0], exact.Dipole[0]), 1e-11},
					{"dipole y", worstDifference(t, one.Dipole[1], exact.Dipole[1]), 1e-11},
					{"dipole z", worstDifference(t, one.Dipole[2], exact.Dipole[2]), 1e-11},
					{"nuclear", worstDifference(t, one.Nuclear, exact.Nuclear), tolerance / 2},
					{"own nuclear", worstDifference(t, one.OwnNuclear, exact.OwnNuclear), tolerance / 2},
					{"two-electron", twoElectronError(t, g, exactTwo), tolerance / 10},
				} {
					if !(c.error <= c.bound) {
						t.Errorf("tolerance %g: %s integrals are off by %.2g, more than %.2g", tolerance, c.kind, c.error, c.bound)
					}
				}
			}
		})
	}
}
