package cholesky

import (
	"context"
	"slices"

	"gridbse/grid"
	"gridbse/internal/arith/pages"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// minTolerance is where the rounding errors of the integrals take over.
const minTolerance = 1e-12

// Options controls the factorisation. The zero value serves the default accuracy.
type Options struct {
	// Tolerance is the largest residual diagonal, in hartree; zero means 1e-6.
	// The grid must have been made for it or for a smaller one.
	Tolerance float64
	// Progress, if set, is told the estimated share of the work that is done.
	Progress func(done float64)
}

// Factor returns L with (μν|λσ) ≈ Σᵣ Lᵣ(μν)·Lᵣ(λσ). It stops when no diagonal
// element of the residual exceeds the tolerance. The residual is positive
// semidefinite, so that bounds the error of every integral.
//
// Each round first finds pivots among a shrinking set of pairs, then computes
// their columns over all pairs at once. The first round takes one-centre pairs
// only: they span most of the range, and their columns are the cheapest.
func Factor(ctx context.Context, g *grid.Grid, options Options) (*Vectors, error) {
	tolerance := options.Tolerance
	if tolerance == 0 {
		tolerance = 1e-6
	}
	if !(tolerance >= minTolerance && tolerance <= 1) {
		return nil, fault.Input("the Cholesky tolerance is %g; give one from %g to 1", tolerance, minTolerance)
	}
	diagonal, err := g.Diagonal(ctx)
	if err != nil {
		return nil, err
	}
	expected := Estimate(g, tolerance).Rank
	f := &partial{
		source:   source{g, targets(g, tolerance)},
		residual: diagonal,
		l:        matrix.Wrap(0, len(diagonal), pages.Untouched(expected*len(diagonal))),
	}
	for oneCentre := true; len(f.open()) > 0; oneCentre = false {
		if options.Progress != nil {
			options.Progress(min(0.1+0.9*float64(f.l.Rows)/float64(expected), 0.99))
		}
		pivots, err := f.findPivots(ctx, oneCentre)
		if err != nil {
			return nil, err
		}
		if err := f.extend(ctx, pivots); err != nil {
			return nil, err
		}
	}
	if err := fault.Finite("integrals", f.residual); err != nil {
		return nil, err
	}
	if lowest := slices.Min(f.residual); lowest < -tolerance {
		return nil, fault.Numerical("the Cholesky residual fell to %.1e, so the grid is too coarse for the tolerance %g; use a finer --grid or a larger --cholesky-tol", lowest, tolerance)
	}
	return &Vectors{Functions: g.Functions(), Pairs: g.Pairs(), L: f.l, Tolerance: tolerance}, nil
}
