package cholesky

import (
	"math"

	"gridbse/grid"
)

// Size predicts a factorisation.
type Size struct {
	Rank      int // an upper estimate
	Pairs     int
	PeakBytes int64   // of the integrals stage, the vectors included
	Flops     float64 // counted at the speed of a matrix product
}

// Estimate predicts what Factor needs for a tolerance, without computing an integral.
func Estimate(g *grid.Grid, tolerance float64) Size {
	n, pairs := float64(g.Functions()), float64(len(g.Pairs()))
	digits := max(-math.Log10(tolerance), 2)
	rank := min(n*max(2.4*digits-3.2, digits+2), pairs)
	return Size{Rank: int(rank), Pairs: int(pairs), PeakBytes: int64(12*rank*pairs) + 64<<20, Flops: rank * pairs * (rank + 1500*digits)}
}
