package cholesky

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gridbse/internal/linalg"
	"gridbse/matrix"
)

// findPivots returns pivots after which no residual exceeds the tolerance, among
// all pairs or the one-centre ones. f must hold all pairs, and is not changed.
func (f *partial) findPivots(ctx context.Context, oneCentre bool) ([]int, error) {
	open := f.open()
	if oneCentre {
		open = slices.DeleteFunc(open, func(pair int) bool { return !f.grid.OneCentre(pair) })
	}
	var pivots []int
	for search := f; len(open) > 0; open = search.open() {
		search = search.restrict(open)
		candidates, floor := search.candidates()
		chosen, err := search.choose(ctx, candidates, floor)
		if err != nil {
			return nil, err
		}
		pivots = append(pivots, search.global(chosen)...)
		if len(candidates) == len(open) {
			break
		}
		if err := search.extend(ctx, chosen); err != nil {
			return nil, err
		}
	}
	return pivots, nil
}

// candidates returns the places with the largest residuals, ascending, and how far
// down they may be factored before the others must have their turn.
func (f *partial) candidates() (places []int, floor float64) {
	// span bounds how much smaller than another pair's residual a pivot may be, which keeps the factorisation stable.
	const span = 1e-3
	places = make([]int, len(f.pairs))
	priority := make([]float64, len(f.pairs))
	for place, pair := range f.pairs {
		places[place], priority[place] = place, f.residual[place]*tieBreaker(pair)
	}
	limit := 7*f.grid.Functions() + 200
	if len(places) <= limit {
		return places, f.tolerance
	}
	slices.SortFunc(places, func(i, j int) int { return cmp.Compare(priority[j], priority[i]) })
	floor = max(f.tolerance, span*priority[places[limit]])
	slices.Sort(places[:limit])
	return places[:limit], floor
}

// choose factors the residual among the candidates down to floor, and returns the pivots.
func (f *partial) choose(ctx context.Context, candidates []int, floor float64) ([]int, error) {
	pairs, block := f.global(candidates), matrix.New(len(candidates), len(candidates))
	if err := f.grid.TwoElectron(ctx, pairs, pairs, block); err != nil {
		return nil, err
	}
	linalg.Syrk(linalg.T, -1, linalg.Columns(f.l, candidates), 1, block)
	scales := make([]float64, len(pairs))
	for i, pair := range pairs {
		scales[i] = math.Sqrt(tieBreaker(pair))
		// The known diagonal, not this evaluation of it, decides: so each open pair is open here too.
		block.Set(i, i, f.residual[candidates[i]])
		for j, scale := range scales[:i+1] {
			block.Row(i)[j] *= scale * scales[i]
		}
	}
	_, order := linalg.PivotedCholesky(block, floor)
	return pick(candidates, order), nil
}

// tieBreaker returns a factor just above 1 that differs from pair to pair. Symmetry
// makes residuals equal; without it rounding, and so the thread count, would pick the pivots.
func tieBreaker(pair int) float64 {
	_, fraction := math.Modf(float64(pair+1) * math.Phi)
	return 1 + 0.02*(0.5+fraction)
}
