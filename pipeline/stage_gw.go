package pipeline

import (
	"context"
	"math"
	"slices"

	"gridbse/bse"
	"gridbse/gw"
	"gridbse/internal/fault"
)

func gwStage() stage {
	return stage{
		name: StageGW, wanted: func(o Options) bool { return o.Model == bse.GWBSE }, estimate: (*planner).estimateGW,
		compute: (*run).computeGW, adopt: (*run).adoptGW, inputs: (*run).hashGroundState,
		seconds: func(s *Seconds) *float64 { return &s.GW },
	}
}

func (p *planner) estimateGW() (cost, error) {
	// A job with nothing to excite is refused in the BSE's words.
	if _, err := p.rootsSize(); err != nil {
		return cost{}, err
	}
	p.gwPlace = p.inMemory()
	shape := gw.Shape{Functions: p.functions(), Pairs: p.factor.Pairs, Rank: p.factor.Rank, Occupied: p.mol.Occupied(), Single: p.gwPlace.Single}
	options := gw.Options{Method: p.options.GW, Frozen: p.options.Frozen, MaxMemory: p.budget(p.held)}
	size := gw.EstimateShape(shape, options)
	if size.PeakBytes > options.MaxMemory && p.options.Scratch != "" {
		p.gwPlace, shape.OnDisk = p.onDisk(), true
		size = gw.EstimateShape(shape, options)
	}
	return cost{p.held + size.PeakBytes, p.heldOnDisk + size.DiskBytes, p.asFloat64(size.Flops)}, nil
}

func (r *run) computeGW(ctx context.Context) (*product, error) {
	ground := r.groundState()
	if ground.Orbitals.Rows == slices.Min(r.mol.Occupied()) {
		return nil, fault.Input("without its nearly dependent functions the basis has no virtual orbital; choose a larger --basis")
	}
	options := gw.Options{Method: r.options.GW, Frozen: r.options.Frozen, MaxMemory: r.stageBudget()}
	if r.options.selfConsistent() {
		options.Resume, options.Iterated = r.resumeLoop(ctx), r.followLoop(ctx)
	} else {
		options.Progress = r.fraction(StageGW)
	}
	q, err := gw.Solve(ctx, ground, r.vectorsFor(r.gwPlace), options)
	if err != nil {
		return nil, err
	}
	p := &product{Warnings: q.Warnings, GW: &GW{
		Method: q.Method, Energies: q.Energies, Weights: q.Weights, Sharp: q.Sharp, FrozenEnergies: q.FrozenEnergies, History: r.history,
	}}
	channels := []*gw.Result{q}
	if b := q.Beta; b != nil {
		p.GW.Beta = &BetaQuasiparticles{Energies: b.Energies, Weights: b.Weights, Sharp: b.Sharp, FrozenEnergies: b.FrozenEnergies}
		channels = append(channels, b)
	}
	// GW can change the order of the orbitals.
	highest, lowest := math.Inf(-1), math.Inf(1)
	for s, c := range channels {
		for i, energy := range c.Energies {
			if r.options.Frozen+i < r.mol.Occupied()[s] {
				highest = max(highest, energy)
			} else {
				lowest = min(lowest, energy)
			}
		}
		if r.options.GW == gw.QSGW {
			p.put(ofSpin("orbitals", s), c.Orbitals)
		}
	}
	p.GW.IonisationEnergy, p.GW.ElectronAffinity, p.GW.Gap = -highest, -lowest, lowest-highest
	return p, nil
}

func (r *run) adoptGW(p *product) bool {
	q, all := p.GW, r.result.HF.Orbitals.Rows
	if q == nil || (q.Beta != nil) != r.options.openShell() {
		return false
	}
	fits := func(c *gw.Result) bool {
		n := all - r.options.Frozen
		return c == nil || len(c.Energies) == n && len(c.Weights) == n && len(c.Sharp) == n && (r.options.GW != gw.QSGW || len(c.FrozenEnergies) == r.options.Frozen)
	}
	if stored := q.forBSE(); !fits(stored) || !fits(stored.Beta) {
		return false
	}
	if r.options.GW == gw.QSGW && (!p.take(&q.Orbitals, "orbitals", all, r.functions()) ||
		q.Beta != nil && !p.take(&q.Beta.Orbitals, ofSpin("orbitals", 1), all, r.functions())) {
		return false
	}
	r.result.GW = q
	return true
}

func (q *GW) forBSE() *gw.Result {
	if q == nil {
		return nil
	}
	result := &gw.Result{Method: q.Method, Energies: q.Energies, Weights: q.Weights, Sharp: q.Sharp, Orbitals: q.Orbitals, FrozenEnergies: q.FrozenEnergies}
	if b := q.Beta; b != nil {
		result.Beta = &gw.Result{Method: q.Method, Energies: b.Energies, Weights: b.Weights, Sharp: b.Sharp, Orbitals: b.Orbitals, FrozenEnergies: b.FrozenEnergies}
	}
	return result
}
