package gw

import (
	"context"
	"fmt"
	"math"

	"gridbse/cholesky"
	"gridbse/hf"
	"gridbse/internal/arith/pages"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Solve returns, for each orbital p that is not frozen, the root of largest weight of the
// quasiparticle equation E = εₚ + Σₚ(E), where Σ is the correlation part of the G0W0
// self-energy. The accuracy follows the tolerance of the vectors.
func Solve(ctx context.Context, ground *hf.Result, vectors *cholesky.Vectors, options Options) (*Result, error) {
	if options.Frozen < 0 || options.Frozen >= ground.Occupied {
		return nil, fault.Input("G0W0: cannot freeze %d of %d occupied orbitals; freeze between 0 and %d", options.Frozen, ground.Occupied, ground.Occupied-1)
	}
	p := newPlan(ground.Orbitals.Rows, ground.Occupied, vectors.Rank(), options)
	return p.solve(ctx, ground, vectors)
}

func (p plan) solve(ctx context.Context, ground *hf.Result, vectors *cholesky.Vectors) (*Result, error) {
	o := orbitals{
		energies:     ground.OrbitalEnergies[p.Frozen:],
		coefficients: ground.Orbitals.RowRange(p.Frozen, ground.Orbitals.Rows),
		occupied:     ground.Occupied - p.Frozen,
	}
	t, err := o.transitions(ctx, vectors)
	if err != nil {
		return nil, err
	}
	p.report(0.05)
	m, err := p.screen(ctx, t, vectors.Tolerance)
	if err != nil {
		return nil, err
	}
	p.report(0.45)
	buffer := t.vectors.Data // no longer needed
	if len(buffer) < p.batch*p.rank {
		buffer = pages.Untouched(p.batch * p.rank)
	}
	sums, err := selfEnergies(ctx, o, vectors, m, matrix.Wrap(p.rank, p.batch, buffer), func(done float64) { p.report(0.45 + 0.5*done) })
	if err != nil {
		return nil, err
	}
	result, err := quasiparticles(ctx, o, sums, m.resolved(o), vectors.Tolerance)
	if err != nil {
		return nil, err
	}
	result.warn(o.occupied, p.Frozen)
	if m.omitted > 3*loosest*float64(o.occupied) {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"G0W0: %d poles do not fully describe the screening, so the energies may be off by several meV; try --frozen core", len(m.energies)))
	}
	p.report(1)
	return result, nil
}

func (p plan) report(done float64) {
	if p.Progress != nil {
		p.Progress(done)
	}
}

// loosest is the most of the response, in hartree for each occupied orbital, that the
// compressed screening may leave out. It costs the energies near the gap under 1 meV.
const loosest = 4e-3

// screen returns the poles of the screened interaction, for vectors of the given tolerance.
func (p plan) screen(ctx context.Context, t transitions, tolerance float64) (modes, error) {
	if p.poles == len(t.gaps) {
		return t.exactModes(ctx)
	}
	allowed := loosest * math.Pow(min(max(tolerance, 1e-10), 1e-4)/1e-4, 0.3)
	span, omitted, err := t.span(ctx, allowed*float64(p.occupied), p.poles)
	if err != nil {
		return modes{}, err
	}
	p.report(0.25)
	m, err := t.projectedModes(ctx, span)
	m.omitted = omitted
	return m, err
}
