package hf

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// staleness is the error of keeping the trailing vectors' field, for each unit of the
// gradient at the time when it was built.
const staleness = 0.03

// leading returns the number of vectors whose field is rebuilt at every step of DIIS.
// The others add little, and that little changes slowly.
func leading(v *cholesky.Vectors) int {
	const (
		weighty = 4e-3 // hartree; the least pivot of a leading vector
		small   = 48   // functions; below this there is no time to save
	)
	if v.Functions < small {
		return v.Rank()
	}
	return sort.Search(v.Rank(), func(r int) bool { return math.Pow(floats.Norm(v.L.Row(r), math.Inf(1)), 2) < weighty })
}

// trailing is the field of the vectors after the leading ones, as last built.
type trailing struct {
	vectors *cholesky.Vectors
	field   matrix.Dense
	energy  float64 // of that field with the orbitals that gave it
	renewAt float64 // the gradient that is as small as the error of keeping it
}

// renew rebuilds the field for the latest trial, and corrects all trials.
func (t *trailing) renew(ctx context.Context, s *system, trials history) error {
	last := trials[len(trials)-1]
	fresh, err := s.field(ctx, t.vectors, s.inFunctions(last.occupied))
	if err != nil {
		return err
	}
	floats.SubTo(t.field.Data, fresh.Data, t.field.Data)
	trials.shift(t.field)
	t.field, t.energy, t.renewAt = fresh, expectation(last.occupied, fresh), staleness*last.gradient()
	return nil
}

// diis iterates from a Fock matrix, which it overwrites, occupying the lowest orbitals at
// each step. The trailing field is always fresh when convergence is declared. If DIIS
// stalls, it returns the orbitals of lowest energy that it met.
func (s *system) diis(ctx context.Context, fock matrix.Dense) (best state, converged bool, err error) {
	const patience = 8 // steps without a new least gradient
	var trials history
	tail := trailing{vectors: part(s.vectors, s.leading, s.vectors.Rank()), field: matrix.New(fock.Rows, fock.Cols), renewAt: staleness}
	least, age := math.Inf(1), 0
	for step := 0; step < s.MaxIterations && age < patience; step++ {
		var current state
		if current.levels, current.orbitals, err = linalg.Eigh(fock); err != nil {
			return state{}, false, err
		}
		occupied := current.orbitals.RowRange(0, s.occupied).Clone()
		built, err := s.field(ctx, part(s.vectors, 0, s.leading), s.inFunctions(occupied))
		if err != nil {
			return state{}, false, err
		}
		floats.Add(built.Data, s.core.Data)
		floats.Add(built.Data, tail.field.Data)
		last := trials.add(occupied, built)
		if tail.vectors.Rank() > 0 && last.gradient() <= max(tail.renewAt, s.Tolerance) {
			if err := tail.renew(ctx, s, trials); err != nil {
				return state{}, false, err
			}
			least = math.Inf(1)
		}
		// Counted like this, a stale trailing field errs only in second order.
		current.energy = s.repulsion + expectation(occupied, s.core) + expectation(occupied, last.fock) + expectation(occupied, tail.field) - tail.energy
		gradient := last.gradient()
		s.report(current.energy, gradient)
		if age++; gradient < least {
			least, age = gradient, 0
		}
		if step == 0 || current.energy < best.energy {
			best = current
		}
		if err := trials.extrapolate(fock); err != nil {
			return state{}, false, err
		}
		if gradient <= s.Tolerance {
			current.levels, current.orbitals, err = linalg.Eigh(fock)
			return current, err == nil && spans(current.orbitals.RowRange(0, s.occupied), occupied), err
		}
	}
	return best, false, nil
}

// spans reports whether two sets of orthonormal orbitals span nearly the same space.
// At a stationary point they do unless its occupied orbitals are not the lowest.
func spans(a, b matrix.Dense) bool {
	overlap := linalg.Mul(linalg.N, linalg.T, a, b).Data
	return float64(a.Rows)-linalg.Dot(overlap, overlap) < 1e-4
}
