package cholesky

import (
	"math"

	"gridbse/grid"
	"gridbse/internal/arith/par"
)

// Size predicts a factorisation.
type Size struct {
	Rank      int // an upper estimate
	Pairs     int
	PeakBytes int64   // of the integrals stage, the vectors included
	Flops     float64 // counted at the speed of a matrix product
}

// Estimate predicts what Factor needs for a tolerance, without computing an integral.
// Its constants bound what the built-in basis sets were seen to need.
func Estimate(g *grid.Grid, tolerance float64) Size {
	n, pairs := float64(g.Functions()), float64(len(g.Pairs()))
	digits := max(-math.Log10(tolerance), 2)
	var heavy float64 // functions past neon, which need more vectors and have many primitives
	for i, p := range g.Pairs() {
		if atom, _ := g.Atoms(i); p.Mu == p.Nu && atom.Element > 10 {
			heavy++
		}
	}
	rank := min(n*max(2.4*digits-3, digits+2)+2.5*heavy, pairs)
	// The search for pivots holds a copy of the vectors on the open pairs, and a few blocks among its candidates.
	open := min(0.7*digits*digits*n, pairs)
	candidates := min(float64(maxCandidates(g)), pairs)
	// The grid holds the fits of all pairs, and on each thread a batch of columns.
	perPair := 2000 + 1000*float64(par.Workers())
	bytes := 8*rank*(pairs+open) + 24*candidates*candidates + perPair*pairs + 400e3*heavy + 40e6
	return Size{Rank: int(rank), Pairs: int(pairs), PeakBytes: int64(bytes), Flops: rank * pairs * (rank + 1500*digits)}
}
