package hf

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// dependent is the eigenvalue of the overlap below which a combination of functions is dropped.
const dependent = 1e-6

// system is the problem in an orthonormal basis of M ≤ N combinations of the functions.
// Unless said otherwise, orbitals and matrices in this package are in that basis.
type system struct {
	Options
	vectors    *cholesky.Vectors
	basis      matrix.Dense // M × N
	core       matrix.Dense // M × M, the one-electron Hamiltonian
	repulsion  float64      // of the nuclei
	occupied   int
	assembled  int // the order up to which the Hessian is held as a matrix
	leading    int // see func leading
	iterations int
	builder    builder
}

// state is a determinant whose orbitals diagonalise the occupied and the virtual
// block of its Fock matrix.
type state struct {
	orbitals matrix.Dense // M × M, the occupied ones first
	levels   []float64    // the orbital energies
	energy   float64
}

// split returns the occupied and the virtual orbitals.
func (s *system) split(at state) (occupied, virtual matrix.Dense) {
	return at.orbitals.RowRange(0, s.occupied), at.orbitals.RowRange(s.occupied, at.orbitals.Rows)
}

// pairs returns the number of rotations of an occupied into a virtual orbital.
func (s *system) pairs() int { return s.occupied * (s.basis.Rows - s.occupied) }

// orthonormal returns, as rows, orthonormal combinations that span all but the
// nearly dependent part of a basis with the given overlap.
func orthonormal(overlap matrix.Dense) (matrix.Dense, error) {
	values, rows, err := linalg.Eigh(overlap)
	if err != nil {
		return matrix.Dense{}, err
	}
	dropped := 0
	for i, value := range values {
		if value < dependent {
			dropped++
		} else {
			floats.Scale(1/math.Sqrt(value), rows.Row(i))
		}
	}
	return rows.RowRange(dropped, rows.Rows), nil
}

// inFunctions returns orbitals as coefficients of the basis functions.
func (s *system) inFunctions(orbitals matrix.Dense) matrix.Dense {
	return linalg.Mul(linalg.N, linalg.N, orbitals, s.basis)
}

// field returns 2J − K of the vectors v, for doubly occupied orbitals given in the basis functions.
func (s *system) field(ctx context.Context, v *cholesky.Vectors, orbitals matrix.Dense) (matrix.Dense, error) {
	g, err := s.builder.field(ctx, v, orbitals)
	if err != nil {
		return matrix.Dense{}, err
	}
	return linalg.Sandwich(s.basis, g, s.basis), fault.Finite("Hartree-Fock", g.Data)
}

// report counts an iteration.
func (s *system) report(energy, gradient float64) {
	s.iterations++
	if s.Progress != nil {
		s.Progress(Step{Iteration: s.iterations, Energy: energy, Gradient: gradient})
	}
}
