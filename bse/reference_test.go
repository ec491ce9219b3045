package bse

import (
	"testing"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

func TestSmallReferences(t *testing.T) {
	for _, name := range []string{"water.cc-pvdz", "formaldehyde.cc-pvdz.frozen", "helium.cc-pvdz", "water.sto-3g"} {
		checkReference(t, name, fixture.Default)
	}
	checkReference(t, "ammonia.cc-pvdz", fixture.Fast)
	checkReference(t, "water.cc-pvdz", fixture.Tight)
}

// farPair returns two copies of a molecule, 20 Å apart.
func farPair(t *testing.T, name string) gto.Molecule {
	mol, err := molecules.Get(name)
	if err != nil {
		t.Fatal(err)
	}
	for _, atom := range mol.Atoms {
		atom.Position[0] += 20 / gto.AngstromPerBohr
		mol.Atoms = append(mol.Atoms, atom)
	}
	return mol
}

func twoWaters(t *testing.T) *fixture.System {
	return fixture.New(t, farPair(t, "water"), "6-31g", fixture.Default)
}

func TestNoRootIsMissing(t *testing.T) {
	for name, s := range map[string]*fixture.System{
		"dinitrogen": fixture.Reference(t, "dinitrogen.cc-pvdz", fixture.Fast),
		"methane":    fixture.Reference(t, "methane.cc-pvdz", fixture.Fast),
		"neon":       fixture.Reference(t, "neon.cc-pvdz", fixture.Fast),
		"two waters": twoWaters(t),
	} {
		t.Run(name, func(t *testing.T) { checkEveryCount(t, mustNew(t, inputOf(t, s), Options{})) })
	}
}

func TestVectorsInFloat32LeaveMostOfTheContract(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvtz", fixture.Default)
	g := must.Get(grid.New(s.Molecule, s.Basis, grid.Options{Tolerance: fixture.Default}))(t)
	in := inputOf(t, s)
	in.Vectors = must.Get(cholesky.Factor(t.Context(), g, cholesky.Options{Tolerance: fixture.Default, Single: true}))(t)
	allowed, _ := contract(fixture.Default)
	got := energiesOf(mustSolve(t, mustNew(t, in, Options{Model: HFBSE, States: 12})))
	compare.Lists(t, "the roots", got, s.Reference.Runs[2].Energies, allowed/4)
}
