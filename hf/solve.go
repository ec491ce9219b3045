package hf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
)

// Solve returns the closed-shell ground state of mol. It starts from the densities of the
// free atoms and iterates by DIIS, or by Newton's method where that stalls, until the
// gradient is within the tolerance. For a small molecule, and for any that shows signs of
// trouble, it checks that the solution is a minimum, and descends if it is not.
func Solve(ctx context.Context, mol gto.Molecule, basis gto.Basis, one *grid.OneElectron, vectors *cholesky.Vectors, options Options) (*Result, error) {
	s, err := newSystem(mol, one, vectors, options)
	if err != nil {
		return nil, err
	}
	return s.solve(ctx, mol, basis, one)
}

func (s *system) solve(ctx context.Context, mol gto.Molecule, basis gto.Basis, one *grid.OneElectron) (*Result, error) {
	atoms, err := atomicDensity(ctx, mol, basis, one, s.vectors)
	if err != nil {
		return nil, err
	}
	g, err := s.field(ctx, part(s.vectors, 0, s.leading), atoms)
	if err != nil {
		return nil, err
	}
	ground, warnings, err := s.groundState(ctx, plus(s.core, 1, g), slices.ContainsFunc(mol.Atoms, isTransitionMetal))
	if err != nil {
		return nil, err
	}
	result, err := s.result(mol, one, ground)
	if err != nil {
		return nil, err
	}
	result.Warnings = warnings
	if result.Dropped > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the basis is nearly linearly dependent: %d of its %d combinations, with overlap eigenvalues below %g, were dropped",
			result.Dropped, s.vectors.Functions, dependent))
	}
	return result, nil
}

func newSystem(mol gto.Molecule, one *grid.OneElectron, vectors *cholesky.Vectors, options Options) (*system, error) {
	if !(options.Tolerance >= 0) || options.MaxIterations < 0 {
		return nil, fault.Input("the Hartree-Fock tolerance (%g) and iteration limit (%d) must not be negative", options.Tolerance, options.MaxIterations)
	}
	if options.Tolerance == 0 {
		options.Tolerance = 0.06 * math.Pow(min(max(vectors.Tolerance, 1e-10), 1e-4), 0.7)
	}
	if options.MaxIterations == 0 {
		options.MaxIterations = 100
	}
	electrons := mol.Electrons()
	if electrons <= 0 || electrons%2 != 0 {
		return nil, fault.Input("closed-shell Hartree-Fock needs a positive, even number of electrons, not %d; check the charge", electrons)
	}
	if err := fault.Finite("integral", one.Overlap.Data, one.Kinetic.Data, one.Nuclear.Data, one.OwnNuclear.Data); err != nil {
		return nil, err
	}
	basis, err := orthonormal(one.Overlap)
	if err != nil {
		return nil, err
	}
	if 2*basis.Rows < electrons {
		return nil, fault.Input("%d electrons do not fit into %d independent basis functions; check the charge, or take a larger basis", electrons, basis.Rows)
	}
	return &system{
		Options: options, vectors: vectors, basis: basis,
		core:      linalg.Sandwich(basis, plus(one.Kinetic, 1, one.Nuclear.Clone()), basis),
		repulsion: mol.NuclearRepulsion(), occupied: electrons / 2, assembled: assembledPairs, leading: leading(vectors),
	}, nil
}

// isTransitionMetal reports whether an atom's d shell is open, or close to its valence shell.
func isTransitionMetal(a gto.Atom) bool {
	d := electronsByL(a.Element)[2]
	return d%10 != 0 || d != electronsByL(a.Element - 1)[2]
}
