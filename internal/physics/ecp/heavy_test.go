package ecp_test

import (
	"testing"

	"gridbse/bse"
	"gridbse/gw"
	"gridbse/internal/input/molecules"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// bounds is a row of the accuracy contract: hartree for each atom, eV for roots, and strengths.
type bounds struct{ ground, root, gwRoot, strength float64 }

// The bounds of the tight accuracy include the rounding of the references.
var contract = map[float64]bounds{
	fixture.Fast:    {5e-5, 5e-3, 15e-3, 5e-3},
	fixture.Default: {1e-6, 2e-4, 10e-3, 5e-4},
	fixture.Tight:   {2e-8, 5e-6 + 5e-6, 10e-3, 2e-5 + 5e-6},
}

func checkJob(t *testing.T, s *fixture.System, job refdata.Job, tolerance float64) {
	t.Helper()
	bound, want := contract[tolerance], job.Expect
	ground := compare.Near(t, "the ground state's energy", s.HF(t).Energy, want.SCFEnergy, bound.ground*float64(len(s.Molecule.Atoms)))
	in, model := bse.Input{HF: s.HF(t), Vectors: s.Vectors, Dipole: s.One.Dipole}, bse.Model(job.Flags.Model)
	if model == bse.GWBSE {
		in.GW, bound.root = must.Get(gw.Solve(t.Context(), in.HF, in.Vectors, gw.Options{}))(t), bound.gwRoot
	}
	operator := must.Get(bse.New(t.Context(), in, bse.Options{Model: model, States: len(want.EnergiesEV), Solver: bse.Dense}))(t)
	var roots, strengths []float64
	for _, state := range must.Get(operator.Solve(t.Context()))(t).States[:len(want.EnergiesEV)] {
		if root := state.Energy * units.EVPerHartree; model != bse.GWBSE || root < 12 {
			roots, strengths = append(roots, root), append(strengths, state.Strength)
		}
	}
	t.Logf("off by %.1e hartree and %.1e eV", ground, compare.Lists(t, "roots", roots, want.EnergiesEV[:len(roots)], bound.root))
	if model != bse.GWBSE {
		compare.Lists(t, "strengths", strengths, want.Strengths, bound.strength)
	}
}

// checkHeavy runs the reference jobs that pass a filter, each molecule turned and moved.
func checkHeavy(t *testing.T, tolerance float64, takes func(refdata.Job) bool) {
	t.Helper()
	systems := map[string]*fixture.System{}
	for i, job := range must.Get(refdata.Topic("heavy"))(t) {
		if !takes(job) {
			continue
		}
		key := job.Molecule + job.Flags.Basis
		if systems[key] == nil {
			systems[key] = fixture.New(t, fixture.Turned(must.Get(molecules.Get(job.Molecule))(t), uint64(i)), job.Flags.Basis, tolerance)
		}
		t.Run(job.Name(), func(t *testing.T) { checkJob(t, systems[key], job, tolerance) })
	}
	if len(systems) == 0 {
		t.Error("no job was run")
	}
}

func TestHydridesMeetTheContract(t *testing.T) {
	checkHeavy(t, fixture.Default, func(job refdata.Job) bool {
		return job.Flags.Basis == "def2-svp" && (job.Molecule == "hydrogen_iodide" || job.Molecule == "rubidium_hydride")
	})
}
