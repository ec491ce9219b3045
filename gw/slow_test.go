//go:build slow

package gw

import (
	"math"
	"testing"

	"gridbse/gto"
	"gridbse/hf"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

func TestAllReferences(t *testing.T) {
	for _, name := range refdata.Names() {
		t.Run(name, func(t *testing.T) {
			if c, err := refdata.Load(name); err == nil && c.GW == nil {
				t.Skip("no G0W0 reference")
			}
			s := fixture.Reference(t, name, fixture.Default)
			got := mustSolve(t, s, Options{Frozen: s.Reference.Frozen})
			checkReference(t, s, got, 2*meV)
			checkDegeneracy(t, s, got)
		})
	}
}

func TestAllMethodsStartsAndSpins(t *testing.T) {
	checkTopics(t, fixture.Fast, func(refdata.Job) bool { return true })
	checkTopics(t, fixture.Default, func(j refdata.Job) bool { return j.Molecule != "naphthalene" && j.Flags.Start == "" })
}

func TestBenzeneKeepsItsLevels(t *testing.T) {
	s := fixture.Reference(t, "benzene.cc-pvdz", fixture.Default)
	checkLevels(t, s, 6, mustSolve(t, s, Options{Method: QSGW, Frozen: 6}))
}

// Its coefficients reach 340, and multiply the rounding of float32.
func TestNearlyDependentBasisConvergesInSinglePrecision(t *testing.T) {
	s := fixture.Named(t, "hydrogen_chain", "aug-cc-pvdz", fixture.Default)
	options, homo := Options{Method: QSGW}, s.HF(t).Occupied-1
	got := solveSingle(t, s.HF(t), s, options)
	compare.Lists(t, "the frontier energies", got.Energies[homo:homo+2], mustSolve(t, s, options).Energies[homo:homo+2], 2*meV)
}

// The highest virtual orbital of the methyl radical almost has a solution near 2.9 hartree, which catches DIIS.
func TestLoopLeavesAStall(t *testing.T) {
	const bond = 2.03379425 // bohr
	mol := gto.Molecule{Multiplicity: 2, Atoms: []gto.Atom{{Element: 6}}}
	for i := range 3 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 3)
		mol.Atoms = append(mol.Atoms, gto.Atom{Element: 1, Position: [3]float64{0, bond * sin, bond * cos}})
	}
	s := fixture.New(t, mol, "aug-cc-pvdz", fixture.Fast)
	options := Options{Method: QSGW, Frozen: 1, MaxIterations: 40}
	hybrid := must.Get(hf.Solve(t.Context(), mol, s.Basis, s.One, s.Vectors, hf.Options{Functional: "pbe0"}))(t)
	compare.Lists(t, "the energies from two starts", solveSingle(t, s.HF(t), s, options).Energies[:5], solveSingle(t, hybrid, s, options).Energies[:5], 2*meV)
}
