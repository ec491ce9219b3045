package hf

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// point is a state with its gradient, the occupied-virtual block of the Fock matrix,
// which is a quarter of the energy's derivative.
type point struct {
	state
	gradient []float64
}

// evaluate returns the point whose occupied space the first rows of orbitals span.
func (s *system) evaluate(ctx context.Context, orbitals matrix.Dense) (point, error) {
	occupied, virtual := s.split(state{orbitals: orbitals})
	g, err := s.field(ctx, s.vectors, s.inFunctions(occupied))
	if err != nil {
		return point{}, err
	}
	fock := plus(s.core, 1, g)
	p := point{state: state{orbitals: matrix.New(0, orbitals.Cols), energy: s.repulsion + expectation(occupied, plus(s.core, 1, fock))}}
	for _, block := range []matrix.Dense{occupied, virtual} {
		levels, rotation, err := linalg.Eigh(linalg.Sandwich(block, fock, block))
		if err != nil {
			return point{}, err
		}
		p.levels, p.orbitals = append(p.levels, levels...), linalg.Stack(p.orbitals, linalg.Mul(linalg.N, linalg.N, rotation, block))
	}
	occupied, virtual = s.split(p.state)
	p.gradient = linalg.Sandwich(occupied, fock, virtual).Data
	return p, nil
}

// move evaluates the orbitals after the rotation exp(X − Xᵀ), where X has the
// occupied-virtual block step.
func (s *system) move(ctx context.Context, from state, step []float64) (point, error) {
	occupied, virtual := s.split(from)
	x := matrix.Wrap(occupied.Rows, virtual.Rows, step)
	squares, axes, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, x, x))
	if err != nil {
		return point{}, err
	}
	// Along these axes each occupied orbital turns in a plane of its own, towards its partner.
	x, occupied = linalg.Mul(linalg.N, linalg.N, axes, x), linalg.Mul(linalg.N, linalg.N, axes, occupied)
	partners, back := linalg.Mul(linalg.N, linalg.N, x, virtual), matrix.New(occupied.Rows, occupied.Cols)
	for i, square := range squares {
		angle := math.Sqrt(max(square, 1e-100))
		sinc, half := math.Sin(angle)/angle, math.Sin(angle/2)/angle
		linalg.Axpy(-sinc, occupied.Row(i), back.Row(i))
		linalg.Axpy(-2*half*half, partners.Row(i), back.Row(i))
		floats.Scale(math.Cos(angle), occupied.Row(i))
		linalg.Axpy(sinc, partners.Row(i), occupied.Row(i))
	}
	return s.evaluate(ctx, linalg.Stack(occupied, plus(virtual, 1, linalg.Mul(linalg.T, linalg.N, x, back))))
}

// newton minimises the energy by Newton's method within a trust region. The energy
// falls at each step that it takes, so it cannot cycle as DIIS can.
func (s *system) newton(ctx context.Context, at point) (end state, converged bool, err error) {
	const largestRadius = 0.5
	var h *hessian
	radius, noise := 0.2, 2e-14*(math.Abs(at.energy)+s.repulsion)
	for range s.MaxIterations {
		if norm(at.gradient) <= s.Tolerance {
			break
		}
		if h == nil {
			if h, err = s.hessian(ctx, at.state); err != nil {
				return state{}, false, err
			}
		}
		step, err := h.step(ctx, at.gradient, radius, s.Tolerance/4)
		if err != nil {
			return state{}, false, err
		}
		next, err := s.move(ctx, at.state, step.rotation)
		if err != nil {
			return state{}, false, err
		}
		// Where rounding hides the change in the energy, the ratio tends to one.
		switch ratio := (at.energy - next.energy + noise) / (step.gain + noise); {
		case ratio < 0.25:
			radius = 0.4 * step.length
		case ratio > 0.7:
			radius = min(max(radius, 2*step.length), largestRadius)
		}
		if next.energy < at.energy+noise {
			at, h = next, nil
		}
		s.report(at.energy, norm(at.gradient))
	}
	return at.state, norm(at.gradient) <= s.Tolerance, nil
}

// proposal is a rotation, its length weighted by the stiffness, and the predicted fall in energy.
type proposal struct {
	rotation     []float64
	length, gain float64
}

// step minimises the quadratic model by conjugate gradients, which stop at the edge of the
// trust region or follow negative curvature to it (Steihaug's method).
func (h *hessian) step(ctx context.Context, gradient []float64, radius, enough float64) (proposal, error) {
	const steps = 80
	stiffness, n := h.stiffness(), len(gradient)
	weighted := func(a, b []float64) (sum float64) {
		for i, w := range stiffness {
			sum += w * a[i] * b[i]
		}
		return sum
	}
	x, direction, scaled, residual := make([]float64, n), make([]float64, n), make([]float64, n), slices.Clone(gradient)
	enough = max(enough, norm(gradient)*min(0.1, math.Sqrt(norm(gradient))))
	previous := math.Inf(1)
	for k, edge := 0, false; k < steps && !edge && norm(residual) > enough; k++ {
		size := linalg.Dot(residual, floats.DivTo(scaled, residual, stiffness))
		floats.Scale(size/previous, direction)
		floats.Sub(direction, scaled)
		previous = size
		image, err := h.apply(ctx, direction)
		if err != nil {
			return proposal{}, err
		}
		dd, xd := weighted(direction, direction), weighted(x, direction)
		length := (math.Sqrt(xd*xd+dd*max(radius*radius-weighted(x, x), 0)) - xd) / dd
		curvature := linalg.Dot(direction, image)
		if edge = curvature*length <= size; !edge {
			length = size / curvature
		}
		linalg.Axpy(length, direction, x)
		linalg.Axpy(length, image, residual)
	}
	return proposal{x, math.Sqrt(weighted(x, x)), -2 * (linalg.Dot(x, gradient) + linalg.Dot(x, residual))}, nil
}
