package cholesky

import (
	"context"
	"slices"

	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// source is the matrix to factor, and how far.
type source struct {
	grid    *grid.Grid
	targets []float64 // for each of its pairs, the residual to get below
}

// partial is an unfinished factorisation over some of the grid's pairs.
// Its methods name a pair by its place among those.
type partial struct {
	source
	pairs    []int        // ascending; nil means all
	l        matrix.Dense // vectors × pairs, compact
	residual []float64    // the diagonal that l leaves
}

// global returns the grid's indices of the pairs at some places.
func (f *partial) global(places []int) []int {
	if f.pairs == nil {
		return places
	}
	return pick(f.pairs, places)
}

// restrict returns a copy that holds only the pairs at some places.
func (f *partial) restrict(places []int) *partial {
	return &partial{f.source, f.global(places), linalg.Columns(f.l, places), pick(f.residual, places)}
}

// excess returns the residual at a place over its target.
func (f *partial) excess(place int) float64 {
	if f.pairs == nil {
		return f.residual[place] / f.targets[place]
	}
	return f.residual[place] / f.targets[f.pairs[place]]
}

// open returns the places whose residual exceeds its target.
func (f *partial) open() []int {
	var places []int
	for place := range f.residual {
		if f.excess(place) > 1 {
			places = append(places, place)
		}
	}
	return places
}

// extend appends a vector for each pivot.
func (f *partial) extend(ctx context.Context, pivots []int) error {
	if len(pivots) == 0 {
		return ctx.Err()
	}
	rank, n := f.l.Rows, f.l.Cols
	if need := (rank + len(pivots)) * n; need > cap(f.l.Data) {
		f.l.Data = append(pages.Untouched(need + need/32)[:0], f.l.Data...)
	}
	f.l = matrix.Wrap(rank+len(pivots), n, f.l.Data)
	old, added := f.l.RowRange(0, rank), f.l.RowRange(rank, f.l.Rows)
	pairs := f.global(pivots)
	if err := f.grid.TwoElectron(ctx, pairs, f.pairs, added); err != nil {
		return err
	}
	linalg.Gemm(linalg.T, linalg.N, -1, linalg.Columns(old, pivots), old, 1, added)

	// Pivoting once more puts the weightiest vectors first, and drops any that noise has made dependent.
	upper, order := linalg.PivotedCholesky(linalg.Columns(added, pivots), slices.Min(pick(f.targets, pairs))/1000)
	moveRowsUp(added, order)
	f.l, added = matrix.Wrap(rank+len(order), n, f.l.Data), added.RowRange(0, len(order))
	lower := matrix.New(len(order), len(order))
	linalg.Transpose(lower, linalg.Columns(upper, order))
	linalg.SolveLeft(linalg.N, lower, added)

	linalg.AddSquares(-1, added, f.residual)
	for _, place := range pivots {
		f.residual[place] = min(f.residual[place], 0)
	}
	return ctx.Err()
}

// moveRowsUp permutes the rows of m so that row i is what row order[i] was.
func moveRowsUp(m matrix.Dense, order []int) {
	order = slices.Clone(order)
	for i := range order {
		// Earlier swaps have moved the rows above i; follow them.
		for order[i] < i {
			order[i] = order[order[i]]
		}
	}
	const piece = 512
	par.For((m.Cols+piece-1)/piece, func(_, p int) {
		var spare [piece]float64
		part := m.View(0, p*piece, m.Rows, min(piece, m.Cols-p*piece))
		for i, from := range order {
			copy(spare[:], part.Row(i))
			copy(part.Row(i), part.Row(from))
			copy(part.Row(from), spare[:])
		}
	})
}

// pick returns the values at some places.
func pick[T any](values []T, places []int) []T {
	out := make([]T, len(places))
	for i, place := range places {
		out[i] = values[place]
	}
	return out
}
