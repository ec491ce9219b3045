package pipeline

import (
	"context"
	"slices"

	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

func (r *run) computeIntegrals(ctx context.Context) (*product, error) {
	one, err := r.grid.OneElectron(ctx)
	if err != nil {
		return nil, err
	}
	vectors, err := cholesky.Factor(ctx, r.grid, cholesky.Options{Tolerance: r.options.choleskyTolerance(), Progress: r.fraction(StageIntegrals)})
	if err != nil {
		return nil, err
	}
	p := &product{
		Grid: new(r.gridInfo()), Cholesky: &Cholesky{vectors.Rank(), vectors.Tolerance},
		matrices: append([]matrix.Dense{vectors.L, one.Overlap, one.Kinetic, one.Nuclear, one.OwnNuclear}, one.Dipole[:]...),
	}
	for _, pair := range vectors.Pairs {
		p.Pairs = append(p.Pairs, [2]int32{pair.Mu, pair.Nu})
	}
	return p, nil
}

func (r *run) computeHF(ctx context.Context) (*product, error) {
	g, err := hf.Solve(ctx, r.mol, r.basis.Basis, r.oneElectron, r.vectors, hf.Options{Progress: func(s hf.Step) {
		r.report(Event{Kind: Advanced, Stage: StageHF, Step: Step{s.Iteration, s.Energy, s.Gradient}})
	}})
	if err != nil {
		return nil, err
	}
	return &product{
		HF: &HF{
			Energy: g.Energy, NuclearRepulsion: g.NuclearRepulsion, Occupied: g.Occupied, Iterations: g.Iterations,
			OrbitalEnergies: g.OrbitalEnergies, Dipole: g.Dipole, Dropped: g.Dropped, History: r.history,
		},
		Warnings: g.Warnings, matrices: []matrix.Dense{g.Orbitals},
	}, nil
}

func (r *run) groundState() *hf.Result {
	g := r.result.HF
	return &hf.Result{
		Energy: g.Energy, NuclearRepulsion: g.NuclearRepulsion, Occupied: g.Occupied, Iterations: g.Iterations,
		OrbitalEnergies: g.OrbitalEnergies, Orbitals: g.Orbitals, Dipole: g.Dipole, Dropped: g.Dropped,
	}
}

func (r *run) stageBudget() int64 { return r.budget(r.vectors.Rank(), len(r.vectors.Pairs)) }

func (r *run) computeGW(ctx context.Context) (*product, error) {
	if r.result.HF.Orbitals.Rows == r.occupied() {
		return nil, fault.Input("without its nearly dependent functions the basis has no virtual orbital; choose a larger --basis")
	}
	q, err := gw.Solve(ctx, r.groundState(), r.vectors, gw.Options{Frozen: r.options.Frozen, MaxMemory: r.stageBudget(), Progress: r.fraction(StageGW)})
	if err != nil {
		return nil, err
	}
	// G0W0 can change the order of the orbitals.
	holes := r.occupied() - r.options.Frozen
	highest, lowest := slices.Max(q.Energies[:holes]), slices.Min(q.Energies[holes:])
	return &product{
		GW:       &GW{Energies: q.Energies, Weights: q.Weights, Sharp: q.Sharp, IonisationEnergy: -highest, ElectronAffinity: -lowest, Gap: lowest - highest},
		Warnings: q.Warnings,
	}, nil
}

// buildOperator makes the operator if there is none yet, and lets go of the integrals.
func (r *run) buildOperator(ctx context.Context, stage Stage) (err error) {
	if r.operator != nil {
		return nil
	}
	in := bse.Input{HF: r.groundState(), Vectors: r.vectors, Dipole: r.oneElectron.Dipole}
	if q := r.result.GW; q != nil {
		in.GW = &gw.Result{Energies: q.Energies, Weights: q.Weights, Sharp: q.Sharp}
	}
	options := r.options.forBSE()
	options.MaxMemory = r.stageBudget()
	options.Progress = func(s bse.Step) {
		r.report(Event{Kind: Advanced, Stage: stage, Done: s.Done, Step: Step{Iteration: s.Iteration, Residual: s.Residual}})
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
	p := &product{BSE: newBSE(roots), Warnings: roots.Warnings}
	p.BSE.History = r.history
	if r.result.GW != nil && r.options.Window == nil {
		p.BSE.ExcitonBindingEnergy = new(r.result.GW.Gap - roots.States[0].Energy)
	}
	for _, s := range roots.States {
		p.matrices = append(p.matrices, s.X, s.Y)
	}
	return p, nil
}
