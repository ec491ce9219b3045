package hf

import (
	"slices"

	"gridbse/gto"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/fock"
	"gridbse/internal/physics/quadrature"
	"gridbse/internal/physics/xc"
	"gridbse/internal/solver/diis"
)

// Estimate predicts the cost of Solve for closed-shell Hartree-Fock, from the numbers of
// basis functions, occupied orbitals and Cholesky vectors.
func Estimate(functions, occupied, rank int) Size {
	defer par.Hold()()
	return estimate(fock.Shape{Functions: functions, Occupied: []int{occupied}, Rank: rank}, 1, fock.Cost{})
}

// EstimateFor predicts the cost of Solve with its spin channels, core potentials and
// functional, from the number of Cholesky vectors and their tolerance. A functional that
// Solve would refuse counts as none.
func EstimateFor(mol gto.Molecule, basis gto.Basis, rank int, tolerance float64, options Options) Size {
	defer par.Hold()()
	mol = mol.WithCores(basis)
	shape := fock.Shape{Functions: basis.Functions(), Occupied: mol.Occupied(), Rank: rank}
	f, err := xc.Parse(options.Functional)
	if err != nil || !f.KohnSham() {
		return estimate(shape, 1, fock.Cost{})
	}
	fine := fock.ExchangeCorrelationCost(shape, quadrature.Count(mol, tolerance))
	coarsePoints := quadrature.Count(mol, max(tolerance, coarseTolerance))
	return estimate(shape, f.Exact, fock.Cost{
		Bytes: fine.Bytes + quadrature.PointBytes*int64(coarsePoints),
		Flops: typicalRenewals*fine.Flops + typicalSteps*fock.ExchangeCorrelationCost(shape, coarsePoints).Flops,
	})
}

// What an ordinary molecule takes.
const (
	typicalSteps    = 14
	typicalRenewals = 3
	typicalPasses   = 7  // over all the vectors, counting those over the leading ones in part
	stepProducts    = 12 // N³ operations of a step: the eigenvalues, and the changes of basis
)

func estimate(shape fock.Shape, exchange float64, functional fock.Cost) Size {
	n, channels := shape.Functions, len(shape.Occupied)
	// Beside the subspace: the basis, the core and three for the eigenvalues; and for each channel four
	// arrays of the iteration, two of a build, and the current and the best orbitals, with as many again for garbage.
	matrices := 2 * int64(5+8*channels) * 8 * int64(n*n)
	iterating := diis.Bytes(diisVectors, channels*n*n, channels*n*n) + 8*int64(diisVectors*channels*slices.Max(shape.Occupied)*n)
	var checking int64
	for _, o := range shape.Occupied {
		checking += screenBytes(o, min(valenceParticles(o), n-o), min(shape.Rank, 2*n))
	}
	repulsion := fock.TwoElectronCost(shape, exchange)
	return Size{
		PeakBytes: matrices + max(iterating, checking) + fock.TwoElectronCost(shape, 1).Bytes + functional.Bytes,
		Flops:     typicalPasses*repulsion.Flops + typicalSteps*stepProducts*float64(channels*n*n)*float64(n) + functional.Flops,
	}
}
