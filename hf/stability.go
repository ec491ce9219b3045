package hf

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/matrix"
)

// cheapPairs is the number of rotations up to which the Hartree-Fock Hessian is always factorised.
const cheapPairs = 600

// verdict is what the check of a stationary point found.
type verdict struct {
	state
	stability Stability
	downhill  []float64 // a unit rotation of negative curvature, or nil
	triplet   float64   // see system.triplet; infinite for an open shell
}

// resolution is the least curvature, in hartree, that the errors of the integrals and of the
// convergence cannot feign. Turning the odd orbital of an atom or a linear radical has none.
func (s *system) resolution() float64 {
	return max(1e-5, 2*s.Tolerance, 2*min(s.method.vectors.Tolerance, 1e-3))
}

// settle leads from a stationary point down to a minimum. A doubtful one is searched
// thoroughly, whatever the screen says.
func (s *system) settle(ctx context.Context, at state, doubtful bool) (verdict, error) {
	const descents = 20
	for range descents {
		v, err := s.check(ctx, at, doubtful)
		if err != nil || v.downhill == nil {
			return v, err
		}
		lower, err := s.descend(ctx, at, v.downhill)
		if err != nil || lower.gradient == nil {
			return v, err // the slope is too shallow to hold a different solution
		}
		if at, err = s.newton(ctx, lower); err != nil {
			return verdict{}, err
		}
		doubtful = true
	}
	return verdict{}, s.failure()
}

// descend returns the lowest of a few points along a rotation. It has no gradient if none is clearly below the state.
func (s *system) descend(ctx context.Context, at state, direction []float64) (point, error) {
	const widest, narrowest = 0.8, 0.01 // radians
	lower := point{state: state{energy: at.energy - s.noise(at) - narrowest*narrowest*s.resolution()}}
	for angle := widest; angle > narrowest; angle /= 2 {
		next, err := s.move(ctx, at, floats.ScaleTo(make([]float64, len(direction)), angle, direction))
		if err != nil {
			return point{}, err
		}
		if next.energy < lower.energy {
			lower = next
		} else if lower.gradient != nil {
			break
		}
	}
	return lower, nil
}

// check looks for a way down from a stationary point, as thoroughly as is cheap or called for.
func (s *system) check(ctx context.Context, at state, doubtful bool) (v verdict, err error) {
	v = verdict{state: at, stability: Proved, triplet: math.Inf(1)}
	pairs, functional := at.Pairs().Len(), s.method.fine != nil
	if pairs == 0 {
		return v, nil
	}
	closed, cheap := len(at.Reference) == 1, !functional && pairs <= min(cheapPairs, s.assembled)
	var m *screen
	if closed || !cheap {
		m, err = s.screen(ctx, at)
	}
	if err == nil && closed {
		v.triplet, err = s.triplet(ctx, at, m)
	}
	if err != nil {
		return v, err
	}
	// The screen does not know how a functional answers a change in the spin density.
	doubtful = doubtful || v.triplet < 0 || functional && !closed
	soft := matrix.Dense{}
	if !cheap {
		if soft, err = m.soft(ctx); err != nil || soft.Rows == 0 && !doubtful {
			v.stability = Screened
			return v, err
		}
		soft = m.expand(soft, at.Pairs())
	}
	h, err := s.hessian(ctx, at, s.assembled)
	if err != nil || h.whole.Rows > 0 && h.stiff(s.resolution()) {
		return v, err
	}
	if h.whole.Rows > 0 {
		soft, doubtful = matrix.Dense{}, true
	}
	v.stability = Searched
	if soft.Rows > 0 {
		err = v.search(ctx, h, soft, fromNear, s.resolution())
	}
	if err == nil && v.downhill == nil && doubtful {
		err = v.search(ctx, h, randomStart(h.gaps, 1), fromAfar, s.resolution())
	}
	return v, err
}
