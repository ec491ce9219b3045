package cholesky

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// findPivots returns pivots after which no residual exceeds its target, among
// all pairs or the one-centre ones. f must hold all pairs, and is not changed.
func (f *partial) findPivots(ctx context.Context, oneCentre bool) ([]int, error) {
	open := f.open()
	if oneCentre {
		open = slices.DeleteFunc(open, func(pair int) bool {
			a, b := f.grid.Atoms(pair)
			return a != b
		})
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

// maxCandidates is about the number of one-centre pairs of a small basis, so that one pass takes them all.
func maxCandidates(g *grid.Grid) int { return 7*g.Functions() + 200 }

// candidates returns the places with the largest excess, ascending, and the
// excess down to which they may be factored before the others must have their turn.
func (f *partial) candidates() (places []int, floor float64) {
	// span bounds how much smaller than another pair's residual a pivot may be, which keeps the factorisation stable.
	const span = 1e-3
	places = make([]int, len(f.pairs))
	priority := make([]float64, len(f.pairs))
	for place := range f.pairs {
		places[place], priority[place] = place, f.excess(place)
	}
	limit := maxCandidates(f.grid)
	if len(places) <= limit {
		return places, 1
	}
	slices.SortFunc(places, func(i, j int) int { return cmp.Compare(priority[j], priority[i]) })
	floor = max(1, span*priority[places[limit]])
	slices.Sort(places[:limit])
	return places[:limit], floor
}

// choose factors the residual among the candidates down to an excess of floor, and returns the pivots.
func (f *partial) choose(ctx context.Context, candidates []int, floor float64) ([]int, error) {
	pairs, block := f.global(candidates), matrix.New(len(candidates), len(candidates))
	if err := f.grid.TwoElectron(ctx, pairs, pairs, block); err != nil {
		return nil, err
	}
	linalg.Syrk(linalg.T, -1, linalg.Columns(f.l, candidates), 1, block)
	scales := make([]float64, len(pairs))
	for i, pair := range pairs {
		scales[i] = 1 / math.Sqrt(f.targets[pair])
		// The known diagonal, not this evaluation of it, decides: so each open pair is open here too.
		block.Set(i, i, f.residual[candidates[i]])
		for j, scale := range scales[:i+1] {
			block.Row(i)[j] *= scale * scales[i]
		}
	}
	_, order := linalg.PivotedCholesky(block, floor)
	return pick(candidates, order), nil
}

// targets returns for each pair the residual to get below, which is a share of the
// tolerance. Compact orbitals add up many residuals of one sign, so stopping right at
// the tolerance can move an excitation by four times as much. That is worst on one
// atom, on heavy atoms, and in small molecules, where more vectors also cost least.
func targets(g *grid.Grid, tolerance float64) []float64 {
	const floor = 1e-10 // no margin is worth coming nearer to rounding
	all := make([]float64, len(g.Pairs()))
	for pair := range all {
		a, b := g.Atoms(pair)
		charge := float64(max(a.Element, b.Element))
		share := min(max(float64(g.Functions())/200, 0.1), 0.35) / math.Pow(max(1, charge/6), 1.5)
		if a == b {
			share = 0.05 / math.Pow(max(1, charge/10), 2.5)
		}
		// Symmetry makes residuals equal. Targets that differ a little keep rounding,
		// and so the thread count, from picking the pivots.
		_, fraction := math.Modf(float64(pair+1) * math.Phi)
		all[pair] = max(tolerance*share, min(tolerance/2, floor)) * (1 - 0.02*fraction)
	}
	return all
}
