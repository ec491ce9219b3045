package pipeline

import (
	"context"
	"fmt"

	"gridbse/grid"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

func groundStage() stage {
	return stage{
		name: StageHF, wanted: always, estimate: (*planner).estimateGround,
		compute: (*run).computeGround, adopt: (*run).adoptGround, then: (*run).settleFrozen,
		upgrade: (*run).upgradeGround,
		seconds: func(s *Seconds) *float64 { return &s.HF },
	}
}

func (p *planner) estimateGround() (cost, error) {
	size := hf.EstimateFor(p.mol, p.basis.Basis, p.factor.Rank, p.options.choleskyTolerance(), hf.Options{Functional: p.options.Start})
	return cost{p.held + size.PeakBytes, p.heldOnDisk, p.asFloat64(size.Flops)}, nil
}

func (r *run) computeGround(ctx context.Context) (*product, error) {
	g, err := hf.Solve(ctx, r.mol, r.basis.Basis, r.oneElectron, r.vectorsFor(r.inMemory()), hf.Options{
		Functional: r.options.Start,
		Progress: func(s hf.Step) {
			r.report(Event{Kind: Advanced, Stage: StageHF, Step: Step{Iteration: s.Iteration, Energy: s.Energy, Residual: s.Gradient}})
		},
	})
	if err != nil {
		return nil, err
	}
	p := &product{Warnings: g.Warnings, HF: &HF{
		Energy: g.Energy, NuclearRepulsion: g.NuclearRepulsion, Occupied: g.Occupied, Iterations: g.Iterations,
		OrbitalEnergies: g.OrbitalEnergies, Dipole: g.Dipole, Dropped: g.Dropped, Stability: g.Stability, History: r.history,
	}}
	if g.Beta != nil {
		p.HF.Beta, p.HF.S2 = &BetaOrbitals{Occupied: g.Beta.Occupied, OrbitalEnergies: g.Beta.Energies}, &g.S2
	}
	for s, c := range g.Channels() {
		p.put(ofSpin("orbitals", s), c.Orbitals)
	}
	return p, nil
}

func (r *run) adoptGround(p *product) bool {
	g, occupied := p.HF, r.mol.Occupied()
	if g == nil || len(g.channels()) != len(occupied) || (g.Beta == nil) != (g.S2 == nil) {
		return false
	}
	orbitals := []*matrix.Dense{&g.Orbitals}
	if g.Beta != nil {
		orbitals = append(orbitals, &g.Beta.Orbitals)
	}
	for s, c := range g.channels() {
		count := len(g.OrbitalEnergies)
		if c.Occupied != occupied[s] || len(c.Energies) != count || count < c.Occupied || !p.take(orbitals[s], ofSpin("orbitals", s), count, r.functions()) {
			return false
		}
	}
	one := r.oneElectron
	r.core = one.Kinetic.Clone()
	linalg.Axpy(1, one.Nuclear.Data, r.core.Data)
	r.result.HF, r.oneElectron = g, &grid.OneElectron{Overlap: one.Overlap, Dipole: one.Dipole}
	return true
}

func (r *run) upgradeGround(p *product) {
	const alwaysChecked = 600 // pairs; up to this size such a record is known to be a minimum
	p.Arrays = []string{"orbitals"}
	if g := p.HF; g != nil && g.Occupied*(len(g.OrbitalEnergies)-g.Occupied) > alwaysChecked {
		p.Warnings = append(p.Warnings, fmt.Sprintf(
			"the ground state in the checkpoint %s was saved by an earlier release, which could miss a saddle point; use a new checkpoint to have it checked", r.options.Checkpoint))
	}
}

func (r *run) groundState() *hf.Result {
	g := r.result.HF
	ground := &hf.Result{
		Energy: g.Energy, NuclearRepulsion: g.NuclearRepulsion, Occupied: g.Occupied, Iterations: g.Iterations,
		OrbitalEnergies: g.OrbitalEnergies, Orbitals: g.Orbitals, Dipole: g.Dipole, Dropped: g.Dropped,
		Functional: r.options.Start, Core: r.core, Stability: g.Stability,
	}
	if g.Beta != nil {
		ground.Beta, ground.S2 = &g.channels()[1], *g.S2
	}
	return ground
}
