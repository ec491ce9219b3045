package hf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/solver/davidson"
	"gridbse/matrix"
)

const (
	// cheapPairs is the number of rotations up to which the Hartree-Fock Hessian is always factorised.
	cheapPairs = 600
	// searchProducts limits Davidson's method, for each mode that it follows.
	searchProducts = 60
	// softModes is the most modes of the screen that are followed over all rotations.
	softModes = 4
)

// softCurvature returns the curvature, in hartree, below which a mode of the screen may be
// a way down: about twice the most that leaving out orbitals and vectors was seen to add.
func softCurvature(exchange float64) float64 { return 0.01 + 0.04*exchange }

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

// A mode has settled when its residual is this share of its curvature. From a random start
// the share is small, so that a lower mode has the time to show.
const fromNear, fromAfar = 0.3, 0.03

// search follows the lowest modes of the Hessian from a start, and records a curvature below −margin.
func (v *verdict) search(ctx context.Context, h *hessian, start matrix.Dense, share, margin float64) error {
	modes, err := davidson.Lowest(davidson.Problem{
		Apply:    func(x, image []float64) error { return h.apply(ctx, x, image) },
		Diagonal: stiffness(h.gaps), Products: searchProducts * start.Rows,
		Settled: func(value, residual float64) bool { return residual < max(share*math.Abs(value), margin) },
	}, start)
	switch {
	case err != nil:
		return err
	case modes.Values[0] < -margin:
		v.downhill = modes.Vectors.Row(0)
	case !modes.Settled:
		v.stability = Undecided
	}
	return nil
}

// soft returns the screen's modes of low curvature, as rows.
func (m *screen) soft(ctx context.Context) (matrix.Dense, error) {
	limit := softCurvature(m.exchange)
	lowest := func(count int) (davidson.Modes, error) {
		return davidson.Lowest(davidson.Problem{
			Apply:    func(x, image []float64) error { m.apply(x, image); return ctx.Err() },
			Diagonal: stiffness(m.gaps), Products: searchProducts * count,
			Settled: func(value, residual float64) bool { return residual < fromAfar*max(math.Abs(value), limit) },
		}, randomStart(m.gaps, count))
	}
	modes, err := lowest(1)
	if err != nil || modes.Settled && modes.Values[0] >= limit {
		return matrix.Dense{Cols: len(m.gaps)}, err
	}
	if modes, err = lowest(softModes); err != nil {
		return matrix.Dense{}, err
	}
	count, _ := slices.BinarySearch(modes.Values, limit)
	return modes.Vectors.RowRange(0, max(count, 1)), nil
}

// randomStart returns seeded rotations that favour the small gaps, and lack no symmetry.
func randomStart(gaps []float64, count int) matrix.Dense {
	start, diagonal, random := matrix.New(count, len(gaps)), stiffness(gaps), rand.New(rand.NewPCG(1, 2))
	for x := range start.Data {
		start.Data[x] = random.NormFloat64() / math.Pow(diagonal[x%len(gaps)], 3)
	}
	return start
}
