package bse

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/input/molecules"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// checkLevels compares the lowest states with exact roots in hartree, and their strengths level by level.
func checkLevels(t *testing.T, states []State, energies, strengths []float64, allowedEnergy, allowedStrength float64) {
	t.Helper()
	count := min(len(states), len(energies))
	compare.Lists(t, "the roots", energiesOf(&Result{States: states[:count]}), energies[:count], allowedEnergy)
	var got, want []float64
	for first, k := 0, 1; k <= count; k++ {
		if k == len(energies) && first > 0 || k < len(energies) && energies[k]-energies[k-1] <= 1e-6 {
			continue // the level may go on
		}
		got, want = append(got, 0), append(want, floats.Sum(strengths[first:k]))
		for _, s := range states[first:k] {
			got[len(got)-1] += s.Strength
		}
		first = k
	}
	compare.Lists(t, "the strengths", got, want, allowedStrength)
}

// With the reference's own quasiparticle energies, gw-bse is held to the contract of the other models.
func TestGWBSEMeetsTheReferences(t *testing.T) {
	for _, name := range []string{"water.cc-pvdz", "formaldehyde.cc-pvdz.frozen"} {
		s := fixture.Reference(t, name, fixture.Default)
		in, bright := inputOf(t, s), false
		in.GW = &gw.Result{Energies: s.Reference.GW.Energies, Sharp: s.Reference.GW.Sharp}
		for _, run := range s.Reference.Runs {
			if run.Model == string(GWBSE) {
				opts := Options{Model: GWBSE, Spin: Spin(run.Spin), TDA: run.TDA, Screening: Screening(run.Screening), Frozen: s.Reference.Frozen}
				checkRun(t, mustSolve(t, mustNew(t, in, opts)), run, fixture.Default)
				bright = bright || slices.Max(run.Strengths) > 0.1
			}
		}
		if !bright {
			t.Errorf("%s compared no bright singlet", name)
		}
	}
}

// checkTopic runs the chosen jobs of a topic from the geometry on, with the molecule turned.
func checkTopic(t *testing.T, topic string, tolerance float64, chosen func(refdata.Job) bool) {
	jobs := slices.DeleteFunc(must.Get(refdata.Topic(topic))(t), func(j refdata.Job) bool { return !chosen(j) })
	if len(jobs) == 0 {
		t.Fatalf("no job of %s is chosen", topic)
	}
	for _, job := range jobs {
		t.Run(job.Name(), func(t *testing.T) {
			f := job.Flags
			s := radical(t, fixture.Turned(must.Get(molecules.Get(job.Molecule))(t), 1), f.Charge, f.Multiplicity, f.Basis, tolerance)
			in := inputOf(t, s)
			if f.Start != "" {
				in.HF = must.Get(hf.Solve(t.Context(), s.Molecule, s.Basis, s.One, s.Vectors, hf.Options{Functional: f.Start}))(t)
			}
			opts := Options{Model: Model(f.Model), Spin: Spin(f.Spin), TDA: f.TDA, Frozen: f.Frozen, Correlation: Correlation(f.Correlation), States: 5}
			energy, strength := contract(tolerance)
			if opts.Model == GWBSE {
				in.GW = must.Get(gw.Solve(t.Context(), in.HF, s.Vectors, gw.Options{Frozen: f.Frozen, Method: gw.Method(f.GW)}))(t)
				energy, strength = 0.01*eV, 2e-3
			}
			energies := floats.ScaleTo(make([]float64, len(job.Expect.EnergiesEV)), eV, job.Expect.EnergiesEV)
			checkLevels(t, mustSolve(t, mustNew(t, in, opts)).States, energies, job.Expect.Strengths, energy, strength)
		})
	}
}

func TestSmallOpenShellReferences(t *testing.T) {
	checkTopic(t, "open_shell", fixture.Tight, func(j refdata.Job) bool { return j.Molecule == "lithium" || j.Molecule == "water" })
}

func TestSmallCorrelationReferences(t *testing.T) {
	checkTopic(t, "correlation", fixture.Default, func(j refdata.Job) bool { return j.Molecule == "water" && !j.Flags.TDA })
}

func TestCorrelationWithEverySolver(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	in.GW = scissors(in, 0)
	op := mustNew(t, in, Options{Model: GWBSE, Spin: Triplet, Correlation: LDACorrelation})
	want := energiesOf(solveWith(t, op, Dense, 2))
	compare.Lists(t, "the refined roots", energiesOf(solveWith(t, op, Refined, 2)), want, op.tolerance.rounding)
	shift := want[0] - energiesOf(mustSolve(t, mustNew(t, in, Options{Model: GWBSE, Spin: Triplet})))[0]
	if shift < 0.1*eV {
		t.Fatalf("the kernel raises the triplet by only %g eV", shift/eV)
	}
	// F₀ lacks the kernel, so only the projection can bring it in.
	op.opts.Eps, op.opts.M0 = 1e-3, 60
	compare.Lists(t, "the reduced roots", energiesOf(solveWith(t, op, Reduced, 2)), want, shift/4)
}
