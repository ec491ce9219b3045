package pipeline

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// product is what a stage leaves, in the form of a checkpoint's record.
type product struct {
	Grid     *Grid      `json:"grid,omitempty"`
	Cholesky *Cholesky  `json:"cholesky,omitempty"`
	Pairs    [][2]int32 `json:"pairs,omitempty"`
	HF       *HF        `json:"hf,omitempty"`
	GW       *GW        `json:"gw,omitempty"`
	BSE      *BSE       `json:"bse,omitempty"`
	Warnings []string   `json:"warnings,omitempty"`

	matrices []matrix.Dense
}

func (p *product) finite(stage Stage) error {
	for _, m := range p.matrices {
		errs := make([]error, m.Rows)
		par.For(m.Rows, func(_, i int) { errs[i] = fault.Finite(string(stage), m.Row(i)) })
		if err := cmp.Or(errs...); err != nil {
			return err
		}
	}
	small := *p
	small.Pairs = nil
	return finiteJSON(stage, small)
}

// finiteJSON checks every number in a document: JSON has no NaN and no infinity.
func finiteJSON[T any](stage Stage, document T) error {
	_, err := json.Marshal(document)
	if bad, ok := errors.AsType[*json.UnsupportedValueError](err); ok && bad.Value.CanFloat() {
		return fault.Finite(string(stage), []float64{bad.Value.Float()})
	}
	return err
}

func hasShape(m matrix.Dense, rows, cols int) bool { return m.Rows == rows && m.Cols == cols }

func (r *run) adoptIntegrals(p *product) bool {
	m, n := p.matrices, r.functions()
	if p.Grid == nil || p.Cholesky == nil || len(m) != 8 || !hasShape(m[0], p.Cholesky.Rank, len(p.Pairs)) || len(p.Pairs) < p.Cholesky.Rank ||
		slices.ContainsFunc(m[1:], func(one matrix.Dense) bool { return !hasShape(one, n, n) }) {
		return false
	}
	pairs := make([]grid.Pair, len(p.Pairs))
	for i, pair := range p.Pairs {
		if pairs[i] = (grid.Pair{Mu: pair[0], Nu: pair[1]}); pair[1] < 0 || pair[1] > pair[0] || int(pair[0]) >= n {
			return false
		}
	}
	r.vectors = &cholesky.Vectors{Functions: n, Pairs: pairs, L: m[0], Tolerance: p.Cholesky.Tolerance}
	r.oneElectron = &grid.OneElectron{Overlap: m[1], Kinetic: m[2], Nuclear: m[3], OwnNuclear: m[4], Dipole: [3]matrix.Dense(m[5:])}
	r.result.Grid, r.result.Cholesky = p.Grid, p.Cholesky
	r.grid = nil // it caches its fits
	return true
}

func (r *run) adoptHF(p *product) bool {
	g := p.HF
	if g == nil || g.Occupied != r.occupied() || len(g.OrbitalEnergies) < g.Occupied ||
		len(p.matrices) != 1 || !hasShape(p.matrices[0], len(g.OrbitalEnergies), r.functions()) {
		return false
	}
	g.Orbitals, r.result.HF = p.matrices[0], g
	r.oneElectron = &grid.OneElectron{Dipole: r.oneElectron.Dipole}
	return true
}

func (r *run) adoptGW(p *product) bool {
	n := r.result.HF.Orbitals.Rows - r.options.Frozen
	if q := p.GW; q == nil || len(q.Energies) != n || len(q.Weights) != n || len(q.Sharp) != n {
		return false
	}
	r.result.GW = p.GW
	return true
}

func (r *run) adoptBSE(p *product) bool {
	if p.BSE == nil || len(p.matrices) != 2*len(p.BSE.States) {
		return false
	}
	holes, particles := r.occupied()-r.options.Frozen, r.result.HF.Orbitals.Rows-r.occupied()
	for i := range p.BSE.States {
		s := &p.BSE.States[i]
		s.X, s.Y = p.matrices[2*i], p.matrices[2*i+1]
		if !hasShape(s.X, holes, particles) || s.Y.Rows > 0 && !hasShape(s.Y, holes, particles) {
			return false
		}
	}
	r.result.BSE = p.BSE
	return true
}
