package hf

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/linalg"
	"gridbse/matrix"
)

// historyLength is the number of Fock matrices that DIIS combines.
const historyLength = 12

// trial is one iterate of DIIS.
type trial struct {
	occupied matrix.Dense
	fock     matrix.Dense
	residual matrix.Dense // the commutator of the Fock matrix with the occupied projector
}

func newTrial(occupied, fock matrix.Dense) trial {
	product := linalg.Mul(linalg.T, linalg.N, occupied, linalg.Mul(linalg.N, linalg.N, occupied, fock))
	return trial{occupied, fock, plusTranspose(product, -1)}
}

func (t trial) gradient() float64 { return norm(t.residual.Data) / math.Sqrt2 }

// extrapolate returns the combination of the Fock matrices, with weights that add up
// to one, whose combined residual is least.
func extrapolate(history []trial) (matrix.Dense, error) {
	last, older := history[len(history)-1], history[:len(history)-1]
	differences, scales := matrix.New(len(older), len(last.residual.Data)), make([]float64, len(older))
	for k, t := range older {
		d := plus(t.residual, -1, last.residual).Data
		if size := norm(d); size > 0 {
			scales[k] = 1 / size
		}
		linalg.Axpy(scales[k], d, differences.Row(k))
	}
	values, directions, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, differences, differences))
	if err != nil {
		return matrix.Dense{}, err
	}
	slope, weights := make([]float64, len(older)), make([]float64, len(older))
	for k := range older {
		slope[k] = linalg.Dot(differences.Row(k), last.residual.Data)
	}
	for i, value := range values {
		if value > 1e-12 {
			linalg.Axpy(-linalg.Dot(directions.Row(i), slope)/value, directions.Row(i), weights)
		}
	}
	fock := last.fock.Clone()
	for k, t := range older {
		linalg.Axpy(weights[k]*scales[k], plus(t.fock, -1, last.fock).Data, fock.Data)
	}
	return fock, nil
}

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

// diis iterates from a Fock matrix, occupying the lowest orbitals at each step. The field of
// the trailing vectors is renewed whenever the gradient has fallen to about the error of
// keeping it, and always before convergence is declared. If DIIS stalls, it returns the
// orbitals of lowest energy that it met.
func (s *system) diis(ctx context.Context, fock matrix.Dense) (best state, converged bool, err error) {
	const patience = 8 // steps without a new least gradient
	var (
		history    []trial
		head, tail = part(s.vectors, 0, s.leading), part(s.vectors, s.leading, s.vectors.Rank())
		kept       = matrix.New(fock.Rows, fock.Cols) // the field of the tail
		keptEnergy float64                            // its energy when it was renewed
		renewAt    = staleness
		least, age = math.Inf(1), 0
	)
	for step := 0; step < s.MaxIterations && age < patience; step++ {
		var current state
		if current.levels, current.orbitals, err = linalg.Eigh(fock); err != nil {
			return state{}, false, err
		}
		occupied := current.orbitals.RowRange(0, s.occupied).Clone()
		g, err := s.field(ctx, head, s.inFunctions(occupied))
		if err != nil {
			return state{}, false, err
		}
		history = append(history[max(len(history)+1-historyLength, 0):], newTrial(occupied, plus(plus(s.core, 1, g), 1, kept)))
		last := &history[len(history)-1]
		if tail.Rank() > 0 && last.gradient() <= max(renewAt, s.Tolerance) {
			fresh, err := s.field(ctx, tail, s.inFunctions(occupied))
			if err != nil {
				return state{}, false, err
			}
			change := plus(fresh, -1, kept)
			for k, t := range history {
				history[k] = newTrial(t.occupied, plus(t.fock, 1, change))
			}
			kept, keptEnergy = fresh, expectation(occupied, fresh)
			renewAt, least = staleness*last.gradient(), math.Inf(1)
		}
		current.energy = s.repulsion + expectation(occupied, plus(plus(s.core, 1, last.fock), 1, kept)) - keptEnergy
		s.report(current.energy, last.gradient())
		if age++; last.gradient() < least {
			least, age = last.gradient(), 0
		}
		if step == 0 || current.energy < best.energy {
			best = current
		}
		if fock, err = extrapolate(history); err != nil {
			return state{}, false, err
		}
		if last.gradient() <= s.Tolerance {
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
