package gw

import (
	"context"
	"math"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// point is the orbitals and energies of a quasiparticle Hamiltonian.
type point struct {
	reference.Reference
	rotations []matrix.Dense // for each channel, the orbitals over those of the start
}

// pointOf diagonalises the Hamiltonians. evGW's are diagonal, and its orbitals keep their order.
func (j *job[E]) pointOf(hamiltonians []matrix.Dense) (point, error) {
	at := point{slices.Clone(j.start), make([]matrix.Dense, len(j.start))}
	for s, h := range hamiltonians {
		c := &at.Reference[s]
		if j.Method == EvGW {
			c.Energies, at.rotations[s] = diagonalOf(h), identity(h.Rows)
			continue
		}
		var err error
		if c.Energies, at.rotations[s], err = linalg.Eigh(h); err != nil {
			return at, err
		}
		c.Orbitals = linalg.Mul(linalg.N, linalg.N, at.rotations[s], c.Orbitals)
	}
	return at, nil
}

// frontier returns the highest occupied and the lowest virtual energy of some channels. Either is infinite if there is none.
func frontier(channels ...reference.Channel) interval {
	edges := interval{math.Inf(-1), math.Inf(1)}
	for _, c := range channels {
		for p, energy := range c.Energies {
			if p < c.Occupied {
				edges.lo = max(edges.lo, energy)
			} else {
				edges.hi = min(edges.hi, energy)
			}
		}
	}
	return edges
}

// gap returns the lowest virtual less the highest occupied energy, or zero without a virtual orbital.
func (at point) gap() float64 {
	if edges := frontier(at.Reference...); !math.IsInf(edges.hi, 0) {
		return edges.hi - edges.lo
	}
	return 0
}

// rebuild returns each channel's static part plus its self-energy, over the orbitals of the start.
func (l *loop[E]) rebuild(ctx context.Context, at point, sigmas []staticSelfEnergy) ([]matrix.Dense, error) {
	if l.Method == EvGW {
		hamiltonians := make([]matrix.Dense, len(sigmas))
		for s, sigma := range sigmas {
			energies := slices.Clone(l.fixedStatic[s])
			linalg.Axpy(1, sigma.diagonal, energies[l.Frozen:])
			hamiltonians[s] = diagonalMatrix(energies)
		}
		return hamiltonians, nil
	}
	hamiltonians, err := l.static(ctx, at.Reference)
	for s, h := range hamiltonians {
		linalg.Axpy(1, rotateBack(at.rotations[s].RowRange(l.Frozen, h.Rows), sigmas[s].sigma).Data, h.Data)
	}
	return hamiltonians, err
}

// results returns each channel's quasiparticles at a converged point.
func (j *job[E]) results(at point, sigmas []staticSelfEnergy) ([]*Result, error) {
	results := make([]*Result, len(sigmas))
	for s, c := range at.Reference {
		r := &Result{Method: j.Method, Energies: c.Energies[j.Frozen:], Sharp: slices.Repeat([]bool{true}, j.orbitals)}
		for _, slope := range sigmas[s].slopes {
			r.Weights = append(r.Weights, 1/(1+slope))
		}
		if j.Method == QSGW {
			r.Orbitals, r.FrozenEnergies = c.Orbitals, c.Energies[:j.Frozen:j.Frozen]
			if err := c.FixPhases(); err != nil {
				return nil, err
			}
		}
		results[s] = r
	}
	return results, nil
}
