package pipeline_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gridbse/basissets"
	"gridbse/bse"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// rerun runs a result again from its JSON alone.
func rerun(t *testing.T, first *pipeline.Result) *pipeline.Result {
	t.Helper()
	var read pipeline.Result
	must.Succeed(t, json.Unmarshal(must.Get(json.Marshal(first))(t), &read))
	return mustRun(t, must.Get(read.Geometry.Molecule())(t), read.Settings)
}

func TestAKilledLoopGoesOnAndTripletsReuseIt(t *testing.T) {
	for _, name := range []string{"water", "amidogen"} {
		mol, options := molecule(t, name), pipeline.Options{Preset: pipeline.Predict, Basis: "6-31g", States: 2}
		want := mustRun(t, mol, options)
		const killedAfter = 3
		var iterations []int
		ctx, cancel := context.WithCancel(t.Context())
		options.Checkpoint, options.Progress = filepath.Join(t.TempDir(), "run.chk"), func(e pipeline.Event) {
			if e.Stage == pipeline.StageGW && e.Kind == pipeline.Advanced {
				if iterations = append(iterations, e.Step.Iteration); len(iterations) == killedAfter {
					cancel()
				}
			}
		}
		if stopped, err := pipeline.Run(ctx, mol, options); !errors.Is(err, context.Canceled) || stopped.GW != nil {
			t.Fatalf("%s: got %v", name, err)
		}
		got := mustRun(t, mol, options)
		agree(t, got, want, 1e-9, 0.5*meV, 1e-4)
		if iterations[killedAfter] != killedAfter+1 || len(got.GW.History) != len(iterations) {
			t.Errorf("%s: the iterations were %v, with a history of %d", name, iterations, len(got.GW.History))
		}
		again := mustRun(t, mol, options)
		agree(t, again, got, 0, 0, 0)
		if len(again.Reused) != 4 || again.BSE.States[0].Character != got.BSE.States[0].Character {
			t.Errorf("%s: reused %v, with the state %+v", name, again.Reused, again.BSE.States[0])
		}
		if options.Spin = bse.Triplet; name == "water" {
			if triplets := mustRun(t, mol, options); fmt.Sprint(triplets.Reused) != "[integrals hf gw]" || !triplets.BSE.TDA {
				t.Errorf("the triplets reuse %v", triplets.Reused)
			}
		}
		cancel()
	}
}

func TestAResultRecordsWhatItsPresetStoodFor(t *testing.T) {
	first := mustRun(t, molecule(t, "hydrogen"), pipeline.Options{Preset: pipeline.Predict, States: 2})
	if s := first.Settings; s.Preset != "" || s.GW != gw.QSGW || first.Basis.Name != "aug-cc-pVDZ" || first.Method.Name != "BSE@qsGW@Hartree-Fock with the LDA correlation kernel" {
		t.Errorf("got %+v, with %+v", s, first.Method)
	}
	agree(t, rerun(t, first), first, 1e-11, 1e-9, 1e-8)
}

func TestAPotentialFromAFileIsKeptInTheResultAndTheKeys(t *testing.T) {
	mol, dir := molecule(t, "hydrogen_iodide"), t.TempDir()
	file := must.Get(os.Create(filepath.Join(dir, "own.nw")))(t)
	must.Succeed(t, basissets.Write(file, "def2-svp", 1, 53))
	must.Succeed(t, file.Close())
	options := pipeline.Options{Basis: file.Name(), Model: bse.HFBSE, FrozenCore: true, States: 2, Accuracy: pipeline.Fast, Checkpoint: filepath.Join(dir, "run.chk")}
	first := mustRun(t, mol, options)
	if first.Settings.Frozen != 4 || !slices.Equal(first.Basis.CorePotentials, []pipeline.CorePotential{{Element: "I", Electrons: 28}}) {
		t.Errorf("%d frozen orbitals, with %v", first.Settings.Frozen, first.Basis.CorePotentials)
	}
	must.Succeed(t, os.Remove(file.Name()))
	agree(t, rerun(t, first), first, 1e-9, 1e-8, 1e-7)

	changed := first.Settings
	changed.Checkpoint = options.Checkpoint
	changed.Potentials[0].Local[0].Coefficient *= 1.01
	if other := mustRun(t, mol, changed); other.Reused != nil {
		t.Errorf("another potential reuses %v", other.Reused)
	}
}

func TestShellsAreUncontractedToo(t *testing.T) {
	shells := []pipeline.Shell{{Element: "He", Exponents: []float64{6.4, 1.2, 0.3}, Coefficients: [][]float64{{0.15, 0.54, 0.44}}}}
	got := mustRun(t, molecule(t, "helium"), pipeline.Options{Shells: shells, Uncontract: true})
	if got.Basis.Functions != 3 || rerun(t, got).Basis.Functions != 3 {
		t.Errorf("%d functions, want 3", got.Basis.Functions)
	}
}

func TestAFrozenCoreKeepsTheCountOfAnOlderResult(t *testing.T) {
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 19}, {Element: 9, Position: [3]float64{0, 0, 4.1}}}}
	options := pipeline.Options{Basis: "3-21g", Model: bse.TDHF, States: 1, Accuracy: pipeline.Fast, FrozenCore: true, Checkpoint: filepath.Join(t.TempDir(), "run.chk")}
	// The count of another molecule is replaced; that of the noble gases is an older result's.
	for recorded, want := range map[int]int{0: 6, 3: 6, 10: 10} {
		options.Frozen = recorded
		if got := mustRun(t, mol, options); got.Settings.Frozen != want || saysAny(got.Warnings, "the recorded count") != (want == 10) {
			t.Errorf("a count of %d gives %d, with the warnings %q", recorded, got.Settings.Frozen, got.Warnings)
		}
	}
}

func TestAFrozenCountThatCutsALevelIsWarnedOf(t *testing.T) {
	got := mustRun(t, molecule(t, "methane"), pipeline.Options{Basis: "sto-3g", Frozen: 3, Accuracy: pipeline.Fast})
	if !saysAny(got.Warnings, "degenerate") {
		t.Errorf("warnings %q", got.Warnings)
	}
}

func TestOneElectronRunsThroughEveryModel(t *testing.T) {
	hydrogen := gto.Molecule{Atoms: []gto.Atom{{Element: 1}}, Multiplicity: 2}
	for _, o := range []pipeline.Options{{Model: bse.TDHF}, {Model: bse.HFBSE}, {Model: bse.GWBSE, Start: "pbe0"}, {Preset: pipeline.Predict}} {
		got := mustRun(t, hydrogen, o)
		compare.Near(t, got.Method.Name+": ⟨S²⟩", *got.BSE.States[0].S2, 0.75, 1e-9)
		if o.Model == bse.TDHF { // which is exact for one electron
			compare.Near(t, "the energy", got.HF.Energy, got.HF.OrbitalEnergies[0], 1e-7)
			compare.Near(t, "the energy in cc-pVDZ", got.HF.Energy, -0.49927840, 1e-7)
		}
	}
}
