package terms

import (
	"context"
	"sort"

	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// ByChannel is a term that does not couple the spins. Each of its parts numbers the
// pairs of its own channel from 0. The part of a channel without pairs is never used.
type ByChannel[T Term] struct {
	Pairs reference.Pairs
	Parts []T
}

// Apply implements Term.
func (t ByChannel[T]) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	for s, b := range t.Pairs {
		if b.Len() == 0 {
			continue
		}
		if err := t.Parts[s].Apply(ctx, alpha, b.Columns(x), b.Columns(y)); err != nil {
			return err
		}
	}
	return nil
}

// AddTo implements Term.
func (t ByChannel[T]) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	for s, b := range t.Pairs {
		lo, hi := sort.SearchInts(pairs, b.First), sort.SearchInts(pairs, b.First+b.Len())
		if lo == hi {
			continue
		}
		own := make([]int, hi-lo)
		for k := range own {
			own[k] = pairs[lo+k] - b.First
		}
		if err := t.Parts[s].AddTo(ctx, alpha, own, out.View(lo, lo, hi-lo, hi-lo)); err != nil {
			return err
		}
	}
	return nil
}

// ByChannelWithDiagonal is a ByChannel that can be part of A.
type ByChannelWithDiagonal struct{ ByChannel[WithDiagonal] }

// Diagonal implements WithDiagonal.
func (t ByChannelWithDiagonal) Diagonal() []float64 {
	var diagonal []float64
	for s, b := range t.Pairs {
		if b.Len() > 0 {
			diagonal = append(diagonal, t.Parts[s].Diagonal()...)
		}
	}
	return diagonal
}
