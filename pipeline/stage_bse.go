package pipeline

import (
	"context"
	"fmt"
	"io"

	"gridbse/bse"
	"gridbse/internal/physics/units"
	"gridbse/matrix"
)

func bseStage() stage {
	return stage{
		name: StageBSE, wanted: func(o Options) bool { return !o.GroundStateOnly }, estimate: (*planner).estimateBSE,
		compute: (*run).computeBSE, adopt: (*run).adoptBSE, inputs: (*run).hashBSE,
		upgrade: func(_ *run, p *product) {
			for state := range len(p.matrices) / 2 {
				p.Arrays = append(p.Arrays, amplitudes("x", 0, state), amplitudes("y", 0, state))
			}
		},
		seconds: func(s *Seconds) *float64 { return &s.BSE },
	}
}

// amplitudes names the array X or Y of a spin channel and a state.
func amplitudes(part string, channel, state int) string {
	return fmt.Sprint(ofSpin(part, channel), state+1)
}

func (o Options) forBSE() bse.Options {
	b := bse.Options{
		Model: o.Model, Spin: o.Spin, TDA: o.TDA, Screening: o.Screening, Correlation: o.Correlation, Frozen: o.Frozen,
		States: o.States, Solver: o.Solver, Eps: o.Eps, M0: o.M0, WBar: o.WBar,
		Tolerance: o.Accuracy.tolerance(), Scratch: o.Scratch,
	}
	if o.Window != nil {
		b.Window = &bse.Window{Low: o.Window.LowEV / units.EVPerHartree, High: o.Window.HighEV / units.EVPerHartree}
	}
	return b
}

func (p *planner) rootsSize() (bse.Size, error) {
	options := p.options.forBSE()
	options.MaxMemory = p.budget(p.held)
	return bse.Estimate(bse.Sizes{
		Functions: p.functions(), Occupied: p.mol.Occupied()[0], Unpaired: p.mol.Unpaired(),
		Rank: p.factor.Rank, Pairs: p.factor.Pairs, Molecule: &p.mol,
	}, options)
}

func (p *planner) estimateBSE() (cost, error) {
	size, err := p.rootsSize()
	return cost{p.held + size.PeakBytes, p.heldOnDisk + size.DiskBytes, size.Flops}, err
}

// hashBSE writes the options of the first release as its keys have them.
func (r *run) hashBSE(hash io.Writer) {
	o := r.options
	r.hashGroundState(hash)
	fmt.Fprintln(hash, o.Model, o.Spin, o.TDA, o.Screening, o.States, o.Solver, o.Eps, o.M0, o.WBar)
	if o.Window != nil {
		fmt.Fprintln(hash, o.Window.LowEV, o.Window.HighEV)
	}
	for q := r.result.GW.forBSE(); q != nil; q = q.Beta {
		fmt.Fprintln(hash, q.Energies)
		hashMatrix(hash, q.Orbitals)
	}
}

// buildOperator makes the operator if there is none yet, and lets go of the integrals.
func (r *run) buildOperator(ctx context.Context, stage Stage) (err error) {
	if r.operator != nil {
		return nil
	}
	in := bse.Input{
		HF: r.groundState(), GW: r.result.GW.forBSE(), Vectors: r.vectorsFor(r.inMemory()),
		Molecule: r.mol, Basis: r.basis.Basis, Dipole: r.oneElectron.Dipole, Overlap: r.oneElectron.Overlap,
	}
	options := r.options.forBSE()
	options.MaxMemory = r.stageBudget()
	options.Progress = func(s bse.Step) {
		r.report(Event{Kind: Advanced, Stage: stage, Done: s.Done, Step: Step{Iteration: s.Iteration, Residual: s.Residual}})
	}
	// Vectors in memory go to the collector as soon as the operator has read them.
	if r.vectors.OnDisk() {
		defer r.vectors.Release()
	}
	r.vectors, r.oneElectron = nil, nil
	r.operator, err = bse.New(ctx, in, options)
	return err
}

func (r *run) computeBSE(ctx context.Context) (*product, error) {
	if err := r.buildOperator(ctx, StageBSE); err != nil {
		return nil, err
	}
	roots, err := r.operator.Solve(ctx)
	if err != nil {
		return nil, err
	}
	p := &product{BSE: newBSE(roots, r.options.openShell()), Warnings: roots.Warnings}
	p.BSE.History = r.history
	// A root at zero only turns a linear radical, and is no exciton.
	if r.result.GW != nil && r.options.Window == nil && roots.States[0].Energy > 0 {
		p.BSE.ExcitonBindingEnergy = new(r.result.GW.Gap - roots.States[0].Energy)
	}
	for state, s := range roots.States {
		for channel, xy := range [][2]matrix.Dense{{s.X, s.Y}, {s.BetaX, s.BetaY}}[:len(r.mol.Occupied())] {
			p.put(amplitudes("x", channel, state), xy[0])
			p.put(amplitudes("y", channel, state), xy[1])
		}
	}
	return p, nil
}

func (r *run) adoptBSE(p *product) bool {
	if p.BSE == nil || len(p.matrices) != 2*len(r.mol.Occupied())*len(p.BSE.States) {
		return false
	}
	for state := range p.BSE.States {
		s := &p.BSE.States[state]
		for channel, occupied := range r.mol.Occupied() {
			x, y := []*matrix.Dense{&s.X, &s.BetaX}[channel], []*matrix.Dense{&s.Y, &s.BetaY}[channel]
			holes, particles := occupied-r.options.Frozen, r.result.HF.Orbitals.Rows-occupied
			// With the TDA, Y has no rows.
			if !p.take(x, amplitudes("x", channel, state), holes, particles) && holes > 0 ||
				!p.take(y, amplitudes("y", channel, state), holes, particles) && y.Rows > 0 {
				return false
			}
		}
	}
	r.result.BSE = p.BSE
	return true
}
