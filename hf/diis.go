package hf

import (
	"context"
	"math"

	"gridbse/internal/linalg"
	"gridbse/matrix"
)

// historyLength is the number of Fock matrices that DIIS combines.
const historyLength = 12

// trial is one iterate of DIIS.
type trial struct {
	fock     matrix.Dense
	residual matrix.Dense // the commutator of the Fock matrix with the occupied projector
}

func commutator(fock, occupied matrix.Dense) matrix.Dense {
	return plusTranspose(linalg.Mul(linalg.T, linalg.N, occupied, linalg.Mul(linalg.N, linalg.N, occupied, fock)), -1)
}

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

// diis iterates from a Fock matrix, occupying the lowest orbitals at each step.
func (s *system) diis(ctx context.Context, fock matrix.Dense) (current state, converged bool, err error) {
	var history []trial
	for range s.MaxIterations {
		if current.levels, current.orbitals, err = linalg.Eigh(fock); err != nil || converged {
			return current, converged, err
		}
		occupied := current.orbitals.RowRange(0, s.occupied)
		g, err := s.field(ctx, s.vectors, s.inFunctions(occupied))
		if err != nil {
			return state{}, false, err
		}
		t := trial{fock: plus(s.core, 1, g)}
		t.residual = commutator(t.fock, occupied)
		current.energy = s.repulsion + expectation(occupied, plus(s.core, 1, t.fock))
		gradient := norm(t.residual.Data) / math.Sqrt2
		s.report(current.energy, gradient)
		converged = gradient <= s.Tolerance
		history = append(history[max(len(history)+1-historyLength, 0):], t)
		if fock, err = extrapolate(history); err != nil {
			return state{}, false, err
		}
	}
	return current, false, nil
}
