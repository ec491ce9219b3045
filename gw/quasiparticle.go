package gw

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
)

// quasiparticles solves the equation of each orbital. Degenerate orbitals share the mean
// of their self-energies, since the least difference could lead them to different peaks.
func quasiparticles(ctx context.Context, o orbitals, sums []histogram, resolved interval, tolerance float64) (*Result, error) {
	n := len(o.energies)
	storage, samples := make([][2 * binsOnSide]pole, par.Workers()), make([]complex128, n)
	par.For(n, func(worker, p int) { samples[p] = sums[p].poles(&storage[worker]).at(0, 0.5) })
	sets := degenerateSets(o, samples, tolerance)
	result := &Result{Energies: make([]float64, n), Weights: make([]float64, n), Sharp: make([]bool, n)}
	err := par.ForContext(ctx, len(sets), func(worker, i int) {
		mean := &sums[sets[i][0]]
		for k, p := range sets[i][1:] {
			mean.blend(&sums[p], 1/float64(k+2))
		}
		energy := o.energies[sets[i][0]]
		root := mean.poles(&storage[worker]).solve(interval{resolved.lo - energy, resolved.hi - energy})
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
// tell. Samples of their self-energies, taken away from the poles, must agree too,
// which keeps apart orbitals that are level by accident.
func degenerateSets(o orbitals, samples []complex128, tolerance float64) (sets [][]int) {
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
