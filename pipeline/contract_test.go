package pipeline_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gridbse/bse"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

const meV = 1e-3 / units.EVPerHartree

// deviation holds an error, or a bound on one, for each kind of number. Energies are in hartree.
type deviation struct {
	hfPerAtom, root, strength float64
	quasiparticle, gwRoot     float64
}

// contract returns the accuracy contract. G0W0 has one at the default accuracy;
// fast may add its own error to that.
func contract(a pipeline.Accuracy) deviation {
	return map[pipeline.Accuracy]deviation{
		pipeline.Fast:    {5e-5, 5 * meV, 5e-3, 10 * meV, 15 * meV},
		pipeline.Default: {1e-6, 0.2 * meV, 5e-4, 5 * meV, 10 * meV},
		pipeline.Tight:   {2e-8, 0.005 * meV, 2e-5, 5 * meV, 10 * meV},
	}[a]
}

// comparison holds a run to the contract, and remembers the worst errors.
type comparison struct {
	t            *testing.T
	bound, worst deviation
	run          string
}

func (c *comparison) near(what string, got, want, bound float64, worst *float64) {
	c.t.Helper()
	off := math.Abs(got - want)
	if *worst = max(*worst, off); !(off <= bound) {
		c.t.Errorf("%s: %s is %.9f, want %.9f: off by %.2g, over %.2g", c.run, what, got, want, off, bound)
	}
}

// checkReference runs Hartree-Fock and every model of a reference file, and returns the worst errors.
// A checkpoint carries the integrals, the orbitals and G0W0 from run to run.
func checkReference(t *testing.T, ref refdata.Case, accuracy pipeline.Accuracy) deviation {
	mol := molecule(t, ref.Molecule)
	mol.Charge = ref.Charge
	options := pipeline.Options{
		Basis: ref.Basis, Cartesian: ref.Cartesian, Spherical: !ref.Cartesian, Uncontract: ref.Uncontracted,
		Frozen: ref.Frozen, Accuracy: accuracy, States: 12, Checkpoint: filepath.Join(t.TempDir(), "run.chk"),
		GroundStateOnly: true,
	}
	ground := mustRun(t, mol, options)
	if ground.Basis.Functions != ref.Functions || ground.HF.Occupied != ref.Occupied {
		t.Fatalf("%d functions and %d occupied orbitals, want %d and %d", ground.Basis.Functions, ground.HF.Occupied, ref.Functions, ref.Occupied)
	}
	c := comparison{t: t, bound: contract(accuracy), run: "Hartree-Fock"}
	atoms := float64(max(len(mol.Atoms), 5))
	c.near("the energy per atom", ground.HF.Energy/atoms, ref.HF.Energy/atoms, c.bound.hfPerAtom, &c.worst.hfPerAtom)

	options.GroundStateOnly = false
	for _, run := range ref.Runs {
		options.Model, options.Spin = bse.Model(run.Model), bse.Spin(run.Spin)
		options.TDA, options.Screening = run.TDA, bse.Screening(run.Screening)
		c.run = fmt.Sprintf("%s %s tda=%t screening=%s", run.Model, run.Spin, run.TDA, run.Screening)
		got, err := pipeline.Run(t.Context(), mol, options)
		switch {
		case run.Unstable:
			if !errors.Is(err, pipeline.ErrNumerical) || !strings.Contains(err.Error(), "unstable") || got.HF == nil || got.BSE != nil {
				t.Errorf("%s: got %v, want an unstable reference", c.run, err)
			}
		case err != nil:
			t.Errorf("%s: %v", c.run, err)
		case len(got.BSE.States) < len(run.Energies):
			t.Errorf("%s: %d roots, want %d", c.run, len(got.BSE.States), len(run.Energies))
		case options.Model == bse.GWBSE:
			c.quasiparticleRun(got, ref, run)
		default:
			c.roots(got.BSE.States, run)
		}
	}
	return c.worst
}

func (c *comparison) roots(states []pipeline.State, run refdata.Run) {
	const degenerate = 1e-5
	var got, want float64
	for i, energy := range run.Energies {
		c.near(fmt.Sprint("root ", i+1), states[i].Energy, energy, c.bound.root, &c.worst.root)
		got, want = got+states[i].OscillatorStrength, want+run.Strengths[i]
		// The reference may end inside a degenerate set, which a result never does.
		last := i+1 == len(run.Energies)
		if last && len(states) == i+1 || !last && run.Energies[i+1]-energy > degenerate {
			c.near(fmt.Sprint("the strength of root ", i+1), got, want, c.bound.strength, &c.worst.strength)
			got, want = 0, 0
		}
	}
}

func (c *comparison) quasiparticleRun(got *pipeline.Result, ref refdata.Case, run refdata.Run) {
	holes := ref.Occupied - ref.Frozen
	c.near("the ionisation energy", got.GW.IonisationEnergy, -slices.Max(ref.GW.Energies[:holes]), c.bound.quasiparticle, &c.worst.quasiparticle)
	c.near("the electron affinity", got.GW.ElectronAffinity, -slices.Min(ref.GW.Energies[holes:]), c.bound.quasiparticle, &c.worst.quasiparticle)
	for i, energy := range run.Energies {
		if i < 5 && energy < 12000*meV {
			c.near(fmt.Sprint("root ", i+1), got.BSE.States[i].Energy, energy, c.bound.gwRoot, &c.worst.gwRoot)
		}
	}
}

func TestSmallReferences(t *testing.T) {
	for _, name := range []string{"water.sto-3g", "hydrogen.cc-pvdz"} {
		t.Run(name, func(t *testing.T) {
			ref, err := refdata.Load(name)
			must.Succeed(t, err)
			checkReference(t, ref, pipeline.Default)
		})
	}
}
