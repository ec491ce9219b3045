package hf

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/matrix"
)

const (
	// cheapPairs is the number of rotations up to which the Hessian is always checked.
	cheapPairs = 600
	// lowTriplet is the triplet energy, in hartree, below which the Hessian is checked.
	lowTriplet = 0.03
)

// groundState converges from a Fock matrix and, where that is cheap or there is cause for
// doubt, makes sure that the solution is a minimum.
func (s *system) groundState(ctx context.Context, fock matrix.Dense, doubtful bool) (ground state, warnings []string, err error) {
	first, converged, err := s.diis(ctx, fock)
	if err == nil && !converged {
		doubtful = true
		first, converged, err = s.minimise(ctx, first.orbitals)
	}
	if err != nil {
		return state{}, nil, err
	}
	if !converged {
		return state{}, nil, s.failure()
	}
	if s.pairs() == 0 {
		return first, nil, nil
	}
	triplet, err := s.triplet(ctx, first)
	if err != nil {
		return state{}, nil, err
	}
	ground = first
	if doubtful || triplet < lowTriplet || s.pairs() <= cheapPairs {
		if ground, converged, err = s.settle(ctx, first); err != nil {
			return state{}, nil, err
		}
		if !converged {
			return state{}, nil, s.failure()
		}
	}
	if ground.energy < first.energy {
		warnings = append(warnings, fmt.Sprintf(
			"the first Hartree-Fock solution was a saddle point: the minimum reported lies %.2g hartree below it, and may have less symmetry than the molecule",
			first.energy-ground.energy))
		if triplet, err = s.triplet(ctx, ground); err != nil {
			return state{}, nil, err
		}
	}
	if triplet < 0 {
		warnings = append(warnings, fmt.Sprintf(
			"a triplet determinant lies %.2f eV below this closed-shell state: the true ground state may be open-shell or strongly correlated, and the results unreliable",
			-triplet*units.EVPerHartree))
	}
	return ground, warnings, nil
}

func (s *system) failure() error {
	return fault.Numerical("Hartree-Fock did not converge in %d iterations; check the geometry, its units and the charge, or try another --accuracy or a less diffuse basis", s.iterations)
}

// minimise runs Newton's method from the given orbitals.
func (s *system) minimise(ctx context.Context, orbitals matrix.Dense) (state, bool, error) {
	start, err := s.evaluate(ctx, orbitals)
	if err != nil {
		return state{}, false, err
	}
	return s.newton(ctx, start)
}

// resolution is the least curvature or difference in energy, in hartree, that the errors of
// the integrals and of the convergence cannot feign.
func (s *system) resolution() float64 {
	return max(1e-5, 2*s.Tolerance, 2*min(s.vectors.Tolerance, 1e-3))
}

// settle leads from a stationary point down to a minimum.
func (s *system) settle(ctx context.Context, at state) (state, bool, error) {
	const descents = 20
	for range descents {
		h, err := s.hessian(ctx, at)
		if err != nil {
			return state{}, false, err
		}
		direction, err := h.downhill(ctx, s.resolution())
		if err != nil || direction == nil {
			return at, err == nil, err
		}
		lower := point{state: at}
		for angle := 0.8; angle > 0.01; angle /= 2 {
			next, err := s.move(ctx, at, floats.ScaleTo(make([]float64, len(direction)), angle, direction))
			if err != nil {
				return state{}, false, err
			}
			if next.energy < lower.energy {
				lower = next
			} else if lower.energy < at.energy {
				break
			}
		}
		if lower.gradient == nil {
			return at, true, nil // the slope is too shallow to hold a different solution
		}
		var converged bool
		if at, converged, err = s.newton(ctx, lower); !converged {
			return at, false, err
		}
	}
	return at, false, nil
}

// triplet returns the energy, above the closed shell, of the best triplet determinant with
// a hole in the highest occupied orbital. The Hessian is never softer for singlets than
// for triplets, so a high value speaks against a saddle point.
func (s *system) triplet(ctx context.Context, at state) (float64, error) {
	occupied, virtual := s.split(at)
	hole := s.inFunctions(occupied.RowRange(s.occupied-1, s.occupied)).Data
	v := s.vectors
	density, potential := make([]float64, len(v.Pairs)), make([]float64, len(v.Pairs))
	for p, pair := range v.Pairs {
		if density[p] = hole[pair.Mu] * hole[pair.Nu]; pair.Mu != pair.Nu {
			density[p] *= 2
		}
	}
	for r := 0; r < s.leading && ctx.Err() == nil; r++ {
		linalg.Axpy(-linalg.Dot(v.L.Row(r), density), v.L.Row(r), potential)
	}
	attraction := matrix.New(v.Functions, v.Functions)
	v.Unpack(potential, attraction)
	virtual = s.inFunctions(virtual)
	operator := linalg.Sandwich(virtual, attraction, virtual)
	for a, level := range at.levels[s.occupied:] {
		operator.Row(a)[a] += level - at.levels[s.occupied-1]
	}
	values, err := linalg.EigenValues(operator)
	if err != nil {
		return 0, err
	}
	return values[0], ctx.Err()
}
