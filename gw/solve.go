package gw

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/hf"
	"gridbse/internal/fault"
	"gridbse/internal/par"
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
	m, err := p.screen(ctx, o, vectors)
	if err != nil {
		return nil, err
	}
	p.report(0.5)
	sums, err := selfEnergies(ctx, o, vectors, m, p.batch, func(done float64) { p.report(0.5 + 0.45*done) })
	if err != nil {
		return nil, err
	}
	result, err := quasiparticles(ctx, o, sums, m.resolved(o), vectors.Tolerance)
	if err != nil {
		return nil, err
	}
	result.warn(o.occupied, p.Frozen)
	p.report(1)
	return result, nil
}

func (p plan) report(done float64) {
	if p.Progress != nil {
		p.Progress(done)
	}
}

// spanTolerance returns the part of the response, in hartree for each occupied orbital,
// that the compressed screening may leave out.
func spanTolerance(choleskyTolerance float64) float64 {
	return 4e-3 * math.Pow(min(max(choleskyTolerance, 1e-10), 1e-4)/1e-4, 0.3)
}

// screen returns the poles of the screened interaction.
func (p plan) screen(ctx context.Context, o orbitals, vectors *cholesky.Vectors) (modes, error) {
	n := len(o.energies)
	if o.occupied == n {
		return modes{vectors: matrix.New(0, vectors.Rank())}, nil
	}
	if gap := o.energies[o.occupied] - o.energies[o.occupied-1]; !(gap > 0) {
		return modes{}, fault.Numerical("G0W0 needs a gap between occupied and virtual orbitals, but it is %.2g hartree; check the geometry and the charge", gap)
	}
	var (
		t   transitions
		err error
	)
	for _, below := range o.energies[:o.occupied] {
		for _, above := range o.energies[o.occupied:] {
			t.gaps = append(t.gaps, above-below)
		}
	}
	if t.vectors, err = vectors.Transform(ctx, o.coefficients.RowRange(0, o.occupied), o.coefficients.RowRange(o.occupied, n)); err != nil {
		return modes{}, err
	}
	p.report(0.05)
	if p.poles == len(t.gaps) {
		return t.exactModes()
	}
	span, err := t.span(ctx, spanTolerance(vectors.Tolerance)*float64(o.occupied), p.poles)
	if err != nil {
		return modes{}, err
	}
	p.report(0.2)
	return t.projectedModes(ctx, span)
}

// quasiparticles solves the equation of each orbital. Degenerate orbitals share the mean
// of their self-energies, since the least difference could lead them to different peaks.
func quasiparticles(ctx context.Context, o orbitals, sums []histogram, resolved interval, tolerance float64) (*Result, error) {
	n := len(o.energies)
	sets := degenerateSets(o, sums, tolerance)
	result := &Result{Energies: make([]float64, n), Weights: make([]float64, n), Sharp: make([]bool, n)}
	err := par.ForContext(ctx, len(sets), func(_, i int) {
		mean := &sums[sets[i][0]]
		for k, p := range sets[i][1:] {
			mean.blend(&sums[p], 1/float64(k+2))
		}
		energy := o.energies[sets[i][0]]
		root := mean.poles().solve(interval{resolved.lo - energy, resolved.hi - energy})
		for _, p := range sets[i] {
			result.Energies[p], result.Weights[p], result.Sharp[p] = o.energies[p]+root.shift, root.weight, root.sharp
		}
	})
	if err != nil {
		return nil, err
	}
	return result, fault.Finite("G0W0", result.Energies, result.Weights)
}

// degenerateSets groups the orbitals whose energies agree as far as the integrals can
// tell. Their self-energies must agree too, away from the poles, which keeps apart
// orbitals that are level by accident.
func degenerateSets(o orbitals, sums []histogram, tolerance float64) (sets [][]int) {
	samples := make([]complex128, len(sums))
	par.For(len(sums), func(_, p int) { samples[p] = sums[p].poles().at(0, 0.5) })
	middle := o.energies[o.occupied-1]
next:
	for p, energy := range o.energies {
		// The further from the gap, the less exact both the energy and the self-energy are.
		distance := math.Abs(energy - middle)
		for i := len(sets) - 1; i >= 0 && energy-o.energies[sets[i][0]] < max(2e-5, 2*tolerance)*(1+distance); i-- {
			if cmplx.Abs(samples[p]-samples[sets[i][0]]) < 2e-4*(1+10*distance*distance) {
				sets[i] = append(sets[i], p)
				continue next
			}
		}
		sets = append(sets, []int{p})
	}
	return sets
}

// warn notes what makes the quasiparticle gap doubtful.
func (r *Result) warn(occupied, frozen int) {
	if occupied == len(r.Energies) {
		return
	}
	top, bottom := floats.MaxIdx(r.Energies[:occupied]), occupied+floats.MinIdx(r.Energies[occupied:])
	for _, p := range []int{top, bottom} {
		if !r.Sharp[p] {
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"G0W0: orbital %d, at the gap, has no clear quasiparticle root (weight %.2f), so the gap is uncertain", frozen+p+1, r.Weights[p]))
		}
	}
	if r.Energies[bottom] <= r.Energies[top] {
		r.Warnings = append(r.Warnings, "G0W0 closes the gap: Hartree-Fock is a poor starting point for this molecule")
	}
}
