package hf

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/fock"
	"gridbse/internal/solver/diis"
	"gridbse/matrix"
)

const (
	// diisVectors is the number of Fock matrices that DIIS combines.
	diisVectors = 12
	// patience is the number of steps without a new least gradient after which DIIS has stalled.
	patience = 8
	// staleness is the error of keeping the correction, for each unit of the gradient at the
	// time when it was built.
	staleness = 0.03
)

// iteration is the state of DIIS. Each step builds a rough Fock matrix, from the leading
// vectors and the coarse points. The correction to it is kept, and rebuilt only when the
// gradient has become as small as the error of keeping it.
//
// An array holds the matrices of all channels, one after the other.
type iteration struct {
	*system
	subspace *diis.Subspace
	past     [][]matrix.Dense // the occupied orbitals of the subspace's iterates, the latest first

	fock, commutator []float64
	correction       []float64
	offset           float64 // the correction's energy, less its expectation value, when it was built
	renewAt          float64 // the gradient at which it is rebuilt
}

// diis iterates from a Fock matrix, occupying the lowest orbitals at each step. The
// correction is always fresh when convergence is declared. If DIIS stalls, it returns the
// orbitals of lowest energy that it met.
func (s *system) diis(ctx context.Context, start matrix.Dense) (best state, converged bool, err error) {
	it := iteration{system: s, subspace: diis.New(diisVectors), fock: slices.Repeat(start.Data, len(s.occupied)), renewAt: staleness}
	it.commutator, it.correction = make([]float64, len(it.fock)), make([]float64, len(it.fock))
	least, age := math.Inf(1), 0
	for step := 0; step < s.MaxIterations && age < patience; step++ {
		current, err := it.diagonalise()
		if err != nil {
			return state{}, false, err
		}
		gradient, renewed, err := it.step(ctx, &current)
		if err != nil {
			return state{}, false, err
		}
		s.report(current.energy, gradient)
		if age++; renewed || gradient < least {
			least, age = gradient, 0
		}
		if step == 0 || current.energy < best.energy {
			best = current
		}
		if gradient <= s.Tolerance {
			last, err := it.diagonalise()
			last.energy = current.energy
			return last, err == nil && spans(last.holes(), current.holes()), err
		}
	}
	return best, false, nil
}

// channel views one channel's matrix in an array.
func (it *iteration) channel(array []float64, spin int) matrix.Dense {
	m := it.basis.Rows
	return matrix.Wrap(m, m, array[spin*m*m:])
}

// diagonalise returns the orbitals of the current Fock matrices: FC = SCε, equation (5.8) of the paper.
func (it *iteration) diagonalise() (at state, err error) {
	for spin, occupied := range it.occupied {
		c := Channel{Occupied: occupied}
		if c.Energies, c.Orbitals, err = linalg.Eigh(it.channel(it.fock, spin)); err != nil {
			return state{}, err
		}
		at.Reference = append(at.Reference, c)
	}
	return at, nil
}

// step sets the energy of a state, and extrapolates the next Fock matrices from its own.
func (it *iteration) step(ctx context.Context, at *state) (gradient float64, renewed bool, err error) {
	m, occupied := it.method, at.holes()
	for spin := range occupied {
		occupied[spin] = occupied[spin].Clone() // lets go of the virtual orbitals
	}
	copy(it.fock, it.correction)
	leading, err := it.add(ctx, fock.Operator{m.core, m.part(0, m.leading)}, occupied, it.fock)
	if err != nil {
		return 0, false, err
	}
	coarse := make([]float64, len(it.fock))
	functional, err := it.add(ctx, m.coarse, occupied, coarse)
	if err != nil {
		return 0, false, err
	}
	floats.Add(it.fock, coarse)
	gradient = it.commute(occupied, it.fock, it.commutator)
	it.subspace.Add(it.fock, it.commutator)
	it.past = slices.Insert(it.past[:min(len(it.past), diisVectors-1)], 0, occupied)
	if renewed = (m.leading < m.vectors.Rank() || m.fine != nil) && gradient <= max(it.renewAt, it.Tolerance); renewed {
		if gradient, err = it.renew(ctx, functional, coarse); err != nil {
			return 0, false, err
		}
	}
	// Counted like this, a stale correction errs only in second order.
	at.energy = it.repulsion + leading + functional + it.offset + it.expectation(occupied, it.correction)
	return gradient, renewed, it.subspace.Extrapolate(it.fock)
}

// renew rebuilds the correction for the latest orbitals, whose functional on the coarse
// points is given and is overwritten. It corrects all iterates, and returns the new gradient.
func (it *iteration) renew(ctx context.Context, functional float64, coarse []float64) (gradient float64, err error) {
	m, fresh, change := it.method, coarse, it.correction
	floats.Scale(-1, fresh)
	energy, err := it.add(ctx, append(fock.Operator{m.part(m.leading, m.vectors.Rank())}, m.fine...), it.past[0], fresh)
	if err != nil {
		return 0, err
	}
	floats.SubTo(change, fresh, it.correction)
	it.subspace.Revise(func(age int, value, residual []float64) {
		floats.Add(value, change)
		if size := it.commute(it.past[age], value, residual); age == 0 {
			gradient = size
		}
	})
	it.correction, it.offset, it.renewAt = fresh, energy-functional-it.expectation(it.past[0], fresh), staleness*gradient
	return gradient, nil
}

// add adds the matrices of some terms to an array, and returns their energy.
func (it *iteration) add(ctx context.Context, terms fock.Operator, occupied []matrix.Dense, array []float64) (float64, error) {
	if len(terms) == 0 {
		return 0, nil
	}
	energy, matrices, err := it.build(ctx, terms, occupied)
	for spin, f := range matrices {
		floats.Add(it.channel(array, spin).Data, f.Data)
	}
	return energy, err
}

// expectation returns the sum over the electrons of an array's expectation values.
func (it *iteration) expectation(occupied []matrix.Dense, array []float64) (sum float64) {
	for spin, orbitals := range occupied {
		sum += 2 / float64(len(occupied)) * fock.Expectation(orbitals, it.channel(array, spin))
	}
	return sum
}

// commute sets commutators to those of the occupied projectors with the Fock matrices, and returns the gradient.
func (it *iteration) commute(occupied []matrix.Dense, matrices, commutators []float64) float64 {
	for spin, orbitals := range occupied {
		image, c := linalg.Mul(linalg.N, linalg.N, orbitals, it.channel(matrices, spin)), it.channel(commutators, spin)
		linalg.Gemm(linalg.T, linalg.N, 1, orbitals, image, 0, c)
		linalg.Gemm(linalg.T, linalg.N, -1, image, orbitals, 1, c)
	}
	return norm(commutators) / math.Sqrt2
}

// spans reports whether two sets of orthonormal orbitals span nearly the same space in each
// channel. At a stationary point they do unless its occupied orbitals are not the lowest.
func spans(a, b []matrix.Dense) bool {
	const lost = 1e-4 // electrons of one set outside the other
	for spin := range a {
		if overlap := linalg.Mul(linalg.N, linalg.T, a[spin], b[spin]).Data; float64(a[spin].Rows)-linalg.Dot(overlap, overlap) >= lost {
			return false
		}
	}
	return true
}
