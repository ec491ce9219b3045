package pipeline_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

func TestAStageIsReusedOnlyWhileItFits(t *testing.T) {
	dir := t.TempDir()
	writeBasis := func(exponent float64) {
		text := fmt.Sprintf("BASIS \"ao basis\" SPHERICAL\nHe S\n 6.0 1.0\nHe S\n %g 1.0\nHe D\n 1.1 1.0\nEND\n", exponent)
		must.Succeed(t, os.WriteFile(filepath.Join(dir, "basis.nw"), []byte(text), 0o600))
	}
	type job struct {
		gto.Molecule
		pipeline.Options
	}
	newJob := func() job {
		writeBasis(0.6)
		return job{
			gto.Molecule{Atoms: []gto.Atom{{Element: 2}, {Element: 2, Position: [3]float64{0, 0, 3}}}},
			pipeline.Options{Basis: filepath.Join(dir, "basis.nw"), Model: bse.GWBSE, States: 1, Accuracy: pipeline.Fast, Checkpoint: filepath.Join(dir, "run.chk")},
		}
	}
	base := newJob()
	first := mustRun(t, base.Molecule, base.Options)
	for _, c := range []struct {
		name, reused string
		change       func(*job)
	}{
		{"states", "[integrals hf gw]", func(j *job) { j.States = 4 }},
		{"spin", "[integrals hf gw]", func(j *job) { j.Spin = bse.Triplet }},
		{"tda", "[integrals hf gw]", func(j *job) { j.TDA = true }},
		{"screening", "[integrals hf gw]", func(j *job) { j.Screening = bse.ScreeningQP }},
		{"solver", "[integrals hf gw]", func(j *job) { j.Solver = bse.Dense }},
		{"eps", "[integrals hf gw]", func(j *job) { j.Eps = 0.3 }},
		{"window", "[integrals hf gw]", func(j *job) { j.Window = &pipeline.Window{LowEV: 1, HighEV: 90} }},
		{"model", "[integrals hf]", func(j *job) { j.Model = bse.TDHF }},
		{"frozen", "[integrals hf]", func(j *job) { j.Frozen = 1 }},
		{"geometry", "[]", func(j *job) { j.Atoms[1].Position[2] += 1e-12 }},
		{"charge", "[]", func(j *job) { j.Charge = 2 }},
		{"basis content", "[]", func(*job) { writeBasis(0.61) }},
		{"cartesian", "[]", func(j *job) { j.Cartesian = true }},
		{"accuracy", "[]", func(j *job) { j.Accuracy, j.CholeskyTolerance = pipeline.Default, 1e-4 }},
		{"tolerance", "[]", func(j *job) { j.CholeskyTolerance = 9e-5 }},
		{"grid", "[]", func(j *job) { j.Grid = 512 }},
		{"memory", "[integrals hf gw bse]", func(j *job) { j.MaxMemory = 1 << 40 }},
	} {
		j := newJob()
		c.change(&j)
		got := mustRun(t, j.Molecule, j.Options)
		if fmt.Sprint(got.Reused) != c.reused {
			t.Errorf("another %s: reused %v, want %s", c.name, got.Reused, c.reused)
		}
		if len(got.Reused) == 4 {
			agree(t, got, first, 0, 0, 0)
		}
	}
}

func TestADamagedCheckpointGivesTheRightAnswer(t *testing.T) {
	mol, options := molecule(t, "hydrogen"), pipeline.Options{Basis: "6-31g", Model: bse.GWBSE, Checkpoint: filepath.Join(t.TempDir(), "run.chk")}
	want := mustRun(t, mol, options)
	whole, err := os.ReadFile(options.Checkpoint)
	must.Succeed(t, err)
	for at := 100; at < len(whole); at += len(whole) / 7 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 4
		for _, damaged := range [][]byte{flipped, whole[:at]} {
			must.Succeed(t, os.WriteFile(options.Checkpoint, damaged, 0o600))
			got := mustRun(t, mol, options)
			agree(t, got, want, 1e-12, 1e-12, 1e-12)
			if len(got.Reused) == 4 || len(damaged) == len(whole) && len(got.Warnings) == 0 {
				t.Errorf("byte %d: reused %v, with the warnings %q", at, got.Reused, got.Warnings)
			}
			if again := mustRun(t, mol, options); len(again.Reused) != 4 {
				t.Errorf("byte %d: the next run reuses only %v", at, again.Reused)
			}
		}
	}
}

func TestAFailedSaveCostsNoResult(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "scratch")
	must.Succeed(t, os.Mkdir(dir, 0o700))
	got := mustRun(t, molecule(t, "hydrogen"), pipeline.Options{
		Checkpoint: filepath.Join(dir, "run.chk"),
		Progress:   func(pipeline.Event) { must.Succeed(t, os.RemoveAll(dir)) },
	})
	if got.BSE == nil || len(got.Warnings) != 3 {
		t.Errorf("warnings %q, want one for each stage", got.Warnings)
	}
}
