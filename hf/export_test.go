package hf

import (
	"context"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/testkit/must"
)

// SolveFactored is Solve without ever assembling the Hessian.
func SolveFactored(ctx context.Context, mol gto.Molecule, basis gto.Basis, one *grid.OneElectron, vectors *cholesky.Vectors) (*Result, error) {
	s, err := newSystem(mol, one, vectors, Options{})
	if err != nil {
		return nil, err
	}
	s.assembled = 0
	return s.solve(ctx, mol, basis, one)
}

// Curvatures returns the energy's second derivative along a random rotation of the core
// Hamiltonian's orbitals, from the Hessian and from differences.
func Curvatures(t *testing.T, mol gto.Molecule, one *grid.OneElectron, vectors *cholesky.Vectors, assembled bool) (analytic, numeric float64) {
	const step = 1e-4
	s, err := newSystem(mol, one, vectors, Options{})
	must.Succeed(t, err)
	if !assembled {
		s.assembled = 0
	}
	_, orbitals, err := linalg.Eigh(s.core)
	must.Succeed(t, err)
	at, err := s.evaluate(t.Context(), orbitals)
	must.Succeed(t, err)
	random, x := rand.New(rand.NewPCG(1, 2)), make([]float64, s.pairs())
	for i := range x {
		x[i] = step * random.NormFloat64()
	}
	h, err := s.hessian(t.Context(), at.state)
	must.Succeed(t, err)
	image, err := h.apply(t.Context(), x)
	must.Succeed(t, err)
	analytic = 4 * linalg.Dot(x, image)
	for range 2 {
		moved, err := s.move(t.Context(), at.state, x)
		must.Succeed(t, err)
		numeric += moved.energy - at.energy
		floats.Scale(-1, x)
	}
	return analytic / (step * step), numeric / (step * step)
}
