package pipeline_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// topicContract returns the bounds for a job. Self-consistent GW and Kohn-Sham starts have wider ones.
func topicContract(f refdata.Flags, accuracy pipeline.Accuracy) deviation {
	bound := contract(accuracy)
	added := bound.gwRoot - contract(pipeline.Default).gwRoot
	if f.GW != "" || f.Start != "" {
		bound.quasiparticle = 10*meV + added
	}
	if f.Start != "" {
		if bound.hfPerAtom = max(bound.hfPerAtom, 1e-5); f.GW == "" {
			bound.gwRoot = 30*meV + added
		}
	}
	return bound
}

// checkJob holds a job of a topic to the contract, and returns the worst errors. A seed
// other than 0 turns and moves the molecule.
func checkJob(t *testing.T, job refdata.Job, accuracy pipeline.Accuracy, seed uint64) deviation {
	f, want, mol := job.Flags, job.Expect, molecule(t, job.Molecule)
	if mol.Charge = f.Charge; seed != 0 {
		mol = fixture.Turned(mol, seed)
	}
	got := mustRun(t, mol, pipeline.Options{
		Basis: f.Basis, Model: bse.Model(f.Model), GW: gw.Method(f.GW), Start: f.Start, Correlation: bse.Correlation(f.Correlation),
		Spin: bse.Spin(f.Spin), TDA: f.TDA, Frozen: f.Frozen, Multiplicity: cmp.Or(f.Multiplicity, 1), States: len(want.EnergiesEV), Accuracy: accuracy,
	})
	c := comparison{t: t, bound: topicContract(f, accuracy), run: job.Name()}
	atoms := float64(max(len(mol.Atoms), 5))
	if f.Start != "" {
		atoms = float64(len(mol.Atoms))
	}
	c.near("the energy per atom", got.HF.Energy/atoms, want.SCFEnergy/atoms, c.bound.hfPerAtom, &c.worst.hfPerAtom)
	if want.S2 != nil {
		compare.Near(t, "⟨S²⟩", *got.HF.S2, *want.S2, 1e-3)
	}
	run := refdata.Run{Strengths: want.Strengths}
	for _, ev := range want.EnergiesEV {
		run.Energies = append(run.Energies, ev/units.EVPerHartree)
	}
	if got.GW == nil {
		c.bound.root += 0.005 * meV // the references are rounded to 0.01 meV
		c.roots(got.BSE.States, run)
	} else {
		c.quasiparticleRun(got, *want.IonisationEV/units.EVPerHartree, *want.AffinityEV/units.EVPerHartree, run)
	}
	return c.worst
}

func TestOneJobOfEachTopic(t *testing.T) {
	for topic, name := range map[string]string{
		"self_consistent": "water,basis=cc-pvdz,model=gw-bse,gw=evgw",
		"correlation":     "water,basis=cc-pvdz,model=gw-bse,gw=qsgw,correlation=lda,spin=triplet,tda=true",
		"kohn_sham":       "water,basis=cc-pvdz,model=gw-bse,start=b3lyp",
		"open_shell":      "methyl,basis=cc-pvdz,model=gw-bse,gw=qsgw,multiplicity=2",
		"heavy":           "hydrogen_iodide,basis=def2-svp,model=hf-bse",
	} {
		t.Run(topic, func(t *testing.T) {
			jobs := must.Get(refdata.Topic(topic))(t)
			checkJob(t, jobs[slices.IndexFunc(jobs, func(j refdata.Job) bool { return j.Name() == name })], pipeline.Fast, 1)
		})
	}
}

// The potential of a functional acts far out on an alkali metal, where other atoms need no points.
func TestQuadratureReachesTheOuterShellOfLithium(t *testing.T) {
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 3}, {Element: 1, Position: [3]float64{0, 0, 3.014}}}}
	energies := func(accuracy pipeline.Accuracy) (roots []float64) {
		o := pipeline.Options{Basis: "aug-cc-pvdz", Model: bse.GWBSE, Start: "bhlyp", States: 3, Accuracy: accuracy}
		for _, s := range mustRun(t, mol, o).BSE.States {
			roots = append(roots, s.Energy)
		}
		return roots
	}
	compare.Lists(t, "roots", energies(pipeline.Fast), energies(pipeline.Tight), 5*meV)
}

func (d deviation) String() string {
	return fmt.Sprintf("%11.1e %9.4f %9.1e %9.3f %11.3f %9.1e", d.hfPerAtom, d.root/meV, d.strength, d.quasiparticle/meV, d.gwRoot/meV, d.gwStrength)
}

func saysAny(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
}
