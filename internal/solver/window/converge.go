package window

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

const (
	maxIterations = 200
	// minCapacity is the least size that the subspace may reach before it is collapsed.
	minCapacity = 700
	// vague is the residual, in hartree, above which a projected root may be a mere mixture
	// of roots far below and far above. Inside a spectrum such mixtures never stop turning
	// up, so they delay the end by at most patience iterations.
	vague    = 0.1
	patience = 3
	// leastKept is the fewest neighbours on either side of the zone that a collapse keeps.
	leastKept = minCapacity / 12
	// worthwhile is the least squared residual of y, as a share of that of x, that gets a product.
	worthwhile = 0.05
)

type finder struct {
	Options
	response.Report
	strategy
	op       response.Operator
	capacity int // the most vectors that the memory holds
}

// neighbours returns how many projected roots are followed on either side of a zone that holds so many.
func neighbours(inside int) int { return 6 + inside/6 }

// crowded reports whether a subspace should collapse before it takes more vectors: if they
// do not fit, or if it has grown to many times the roots that are followed and would shrink by half.
func (f *finder) crowded(size, more, followed int) bool {
	const grown, shrinks = 7, 4 // vectors for each root; a collapse keeps two
	large := size+more > max(minCapacity, grown*followed) && size > shrinks*followed
	return large || min(size+more, f.op.Dim()) > f.capacity
}

// converge returns the roots in the zone.
func (f *finder) converge(ctx context.Context) (response.Roots, error) {
	fresh := f.start()
	if fresh.Rows == 0 {
		return response.Roots{}, nil
	}
	space := response.NewSubspace(f.op, min(4*fresh.Rows, f.capacity))
	calm := 0 // iterations since an open root was better than vague
	var residuals matrix.Dense
	for f.Iterations < maxIterations {
		f.Iterations++
		if min(space.Size()+fresh.Rows, f.op.Dim()) > f.capacity {
			return response.Roots{}, fault.Input("the window holds too many roots for the memory; narrow it, raise --max-memory, or use --spectrum for the absorption curve, which needs no roots")
		}
		added, err := space.Add(ctx, fresh)
		if added == 0 && err == nil && residuals.Rows > 0 {
			// A preconditioner that is exact gives back the projected root itself.
			added, err = space.Add(ctx, residuals)
		}
		if err != nil {
			return response.Roots{}, err
		}
		if added == 0 {
			break
		}
		f.Products += added
		ritz, err := space.Ritz(ctx, space.Size(), 0)
		if err != nil {
			return response.Roots{}, err
		}
		lo, hi := f.zone().span(ritz.Energies)
		near := func(beyond int) response.Roots { return ritz.Range(max(lo-beyond, 0), min(hi+beyond, space.Size())) }
		beyond := neighbours(hi - lo)
		roots, x, y, err := unmix(space, near(beyond))
		if err != nil {
			return response.Roots{}, err
		}
		found, open := f.sort(roots)
		calm++
		if slices.ContainsFunc(open, func(k int) bool { return roots.Residuals[k] <= vague }) {
			calm = 0
		}
		if lo, hi := f.span(found.Energies); hi-lo > maxRoots {
			return response.Roots{}, f.tooMany("at least ", hi-lo)
		}
		complete, more, err := f.review(ctx, found, len(open) == 0 || calm > patience)
		if complete || err != nil {
			return found, err
		}
		x, y = linalg.Rows(x, open), linalg.Rows(y, open)
		residuals = linalg.Stack(x, y)
		fresh = f.corrections(roots.Pick(open), x, y)
		if more.Rows > 0 {
			f.Alarms++
			fresh, calm = linalg.Stack(more, fresh), 0
		}
		if f.crowded(space.Size(), fresh.Rows, len(roots.Energies)) {
			if err := space.Collapse(near(max(2*beyond, leastKept))); err != nil {
				return response.Roots{}, err
			}
		}
	}
	return response.Roots{}, fault.Numerical("the roots in the window did not converge in %d iterations; try a narrower --window, a looser --accuracy or --solver dense", f.Iterations)
}

// unmix expands some projected roots. A mixture that lands beside a true root spoils
// it, so their span is first split by the size of the residual, and each part is
// diagonalised alone. The roots with small residuals come first, ascending.
func unmix(space *response.Subspace, ritz response.Roots) (roots response.Roots, x, y matrix.Dense, err error) {
	roots, x, y = space.Expand(ritz)
	if slices.Max(roots.Residuals) <= vague {
		return roots, x, y, nil
	}
	gram := linalg.Mul(linalg.N, linalg.T, x, x)
	if y.Rows > 0 {
		linalg.Syrk(linalg.N, 1, y, 1, gram)
	}
	squares, rotation, err := linalg.Eigh(gram)
	if err != nil {
		return roots, x, y, err
	}
	sharp, _ := slices.BinarySearch(squares, vague*vague)
	var energies []float64
	for _, part := range []matrix.Dense{rotation.RowRange(0, sharp), rotation.RowRange(sharp, rotation.Rows)} {
		scaled := part.Clone()
		for k := range scaled.Rows {
			floats.Mul(scaled.Row(k), ritz.Energies)
		}
		values, vectors, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, scaled, part))
		if err != nil {
			return roots, x, y, err
		}
		energies = append(energies, values...)
		part.CopyFrom(linalg.Mul(linalg.N, linalg.N, vectors, part))
	}
	roots, x, y = space.Expand(response.Roots{
		Energies: energies, Plus: linalg.Mul(linalg.N, linalg.N, rotation, ritz.Plus), Minus: linalg.Mul(linalg.N, linalg.N, rotation, ritz.Minus),
	})
	return roots, x, y, nil
}

// sort returns the converged roots in the zone, and the numbers of those to improve.
// A projected root outside the zone needs work while its residual allows that a
// good part of it belongs to a true root inside.
func (f *finder) sort(roots response.Roots) (found response.Roots, open []int) {
	var converged []int
	worst := 0.0
	for k, energy := range roots.Energies {
		distance := f.zone().distance(energy)
		if roots.Residuals[k] > max(f.Tolerance, distance/4) {
			open = append(open, k)
		} else if distance <= f.Tolerance {
			converged = append(converged, k)
		}
		if distance == 0 {
			worst = max(worst, roots.Residuals[k])
		}
	}
	if f.Progress != nil {
		f.Progress(f.Iterations, worst)
	}
	return roots.Pick(converged), open
}

// corrections returns the preconditioned residuals, without a y that holds too little to be worth a product.
func (f *finder) corrections(roots response.Roots, x, y matrix.Dense) matrix.Dense {
	var worth []int
	for k := range y.Rows {
		if linalg.Dot(y.Row(k), y.Row(k)) > worthwhile*linalg.Dot(x.Row(k), x.Row(k)) {
			worth = append(worth, k)
		}
	}
	f.precondition(roots.Energies, x, y)
	return linalg.Stack(x, linalg.Rows(y, worth))
}
