package cholesky_test

import (
	"fmt"
	"testing"

	"gridbse/basissets"
	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/input/molecules"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/oracle"
)

// allowedEV is the contract's bound on a root, by Cholesky tolerance.
var allowedEV = map[float64]float64{fixture.Fast: 5e-3, fixture.Default: 2e-4, fixture.Tight: 5e-6}

// printedEV is the rounding of reference roots that have five decimals.
const printedEV = 5e-6

func chain(element gto.Element, atoms int, spacing float64) (mol gto.Molecule) {
	for i := range atoms {
		mol.Atoms = append(mol.Atoms, gto.Atom{Element: element, Position: [3]float64{0, 0, spacing * float64(i)}})
	}
	return mol
}

// rootsEV returns the six lowest TDHF singlets.
func rootsEV(t *testing.T, mol gto.Molecule, basis gto.Basis, one *grid.OneElectron, vectors *cholesky.Vectors) []float64 {
	const states = 6
	ground := must.Get(hf.Solve(t.Context(), mol, basis, one, vectors, hf.Options{}))(t)
	operator := must.Get(bse.New(t.Context(), bse.Input{HF: ground, Vectors: vectors, Dipole: one.Dipole}, bse.Options{Model: bse.TDHF, States: states}))(t)
	var roots []float64
	for _, s := range must.Get(operator.Solve(t.Context()))(t).States[:states] {
		roots = append(roots, s.Energy*units.EVPerHartree)
	}
	return roots
}

// closedFormRootsEV is rootsEV from the oracle's integrals, factored to rounding.
func closedFormRootsEV(t *testing.T, mol gto.Molecule, basis gto.Basis) []float64 {
	vectors := &cholesky.Vectors{Functions: basis.Functions(), Tolerance: 1e-11}
	for mu := range int32(vectors.Functions) {
		for nu := range mu + 1 {
			vectors.Pairs = append(vectors.Pairs, grid.Pair{Mu: mu, Nu: nu})
		}
	}
	vectors.L, _ = linalg.PivotedCholesky(oracle.TwoElectron(mol, basis), 5e-15)
	one := oracle.OneElectron(mol, basis)
	return rootsEV(t, mol, basis, &grid.OneElectron{Overlap: one.Overlap, Kinetic: one.Kinetic, Nuclear: one.Nuclear, OwnNuclear: one.OwnNuclear, Dipole: one.Dipole}, vectors)
}

// checkContract holds a molecule to the contract at all three accuracies, with float32 allowed.
// Without reference roots it takes those of the closed-form integrals.
func checkContract(t *testing.T, mol gto.Molecule, basisName string, reference []float64) {
	mol = fixture.Turned(mol, 3)
	basis, rounding := must.Get(basissets.Build(basisName, mol, basissets.Options{}))(t).Basis, printedEV
	if reference == nil {
		reference, rounding = closedFormRootsEV(t, mol, basis), 0
	}
	for tolerance, allowed := range allowedEV {
		g := must.Get(grid.New(mol, basis, grid.Options{Tolerance: tolerance}))(t)
		one, options := must.Get(g.OneElectron(t.Context()))(t), cholesky.Options{Tolerance: tolerance, Single: true}
		vectors := must.Get(cholesky.Factor(t.Context(), g, options))(t)
		compare.Lists(t, fmt.Sprint("the roots at ", tolerance), rootsEV(t, mol, basis, one, vectors), reference, allowed+rounding)
		if limit := options.Estimate(g).Rank; vectors.Rank() > limit {
			t.Errorf("at %g the rank %d exceeds the estimate %d", tolerance, vectors.Rank(), limit)
		}
	}
}

func TestNearlyDependentBasesKeepTheContract(t *testing.T) {
	t.Run("compressed chain", func(t *testing.T) {
		// From PySCF, without any factorisation of the integrals.
		checkContract(t, chain(1, 6, 0.9), "cc-pvdz", []float64{8.24947, 9.40700, 12.12760, 15.52665, 22.01378, 22.07005})
	})
	t.Run("squeezed helium", func(t *testing.T) { checkContract(t, chain(2, 3, 0.6), "aug-cc-pvdz", nil) })
}

func TestNearlyDependentReferences(t *testing.T) {
	jobs := must.Get(refdata.Topic("nearly_dependent"))(t)
	if len(jobs) == 0 {
		t.Fatal("there is no reference")
	}
	for _, job := range jobs {
		checkContract(t, must.Get(molecules.Get(job.Molecule))(t), job.Flags.Basis, job.Expect.EnergiesEV)
	}
}
