// Package window finds every root of a response operator in an interval, without
// those below it. It grows a subspace by preconditioned residuals of the projected
// roots that lie in the interval or near it. Where the matrices fit, their inertia
// says how many roots there are and their inverse is the preconditioner. Otherwise
// a block of A preconditions, and a Lanczos search looks for roots that were missed.
package window

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gridbse/internal/fault"
	"gridbse/internal/lanczos"
	"gridbse/internal/linalg"
	"gridbse/internal/response"
	"gridbse/internal/units"
	"gridbse/matrix"
)

const (
	// MaxRoots is the most roots that a window may hold.
	MaxRoots      = 200
	maxIterations = 400
	// maxCounted is the largest order at which the matrices are factored.
	maxCounted = 6000
)

// Interval is a range of energies, in hartree.
type Interval struct{ Low, High float64 }

func (v Interval) widened(by float64) Interval { return Interval{v.Low - by, v.High + by} }

// distance is zero inside the interval.
func (v Interval) distance(x float64) float64 { return max(v.Low-x, x-v.High, 0) }

// span returns the range of the ascending energies that lie in the interval.
func (v Interval) span(energies []float64) (lo, hi int) {
	lo, _ = slices.BinarySearch(energies, v.Low)
	hi, _ = slices.BinarySearch(energies, math.Nextafter(v.High, math.Inf(1)))
	return lo, hi
}

// Options controls Find.
type Options struct {
	Interval
	Tolerance  float64 // on the norm of each residual
	Degeneracy float64 // roots at most this far apart are never parted
	Memory     int64   // bytes; decides whether the matrices fit
	// Progress, if not nil, is called after each iteration with the largest residual in the interval.
	Progress func(iteration int, residual float64)
}

// Bytes returns the memory that Find takes for an operator of order n and a few
// dozen roots. It exceeds the budget only if no way fits.
func Bytes(n int, budget int64) int64 {
	if countable(n, budget) {
		return subspaceBytes(n) + matrixBytes(n)
	}
	return subspaceBytes(n) + lanczosBytes(n, budget)
}

func countable(n int, budget int64) bool {
	return n <= maxCounted && subspaceBytes(n)+matrixBytes(n) <= budget
}

func matrixBytes(n int) int64 { return 8 * 3 * int64(n) * int64(n) }

func subspaceBytes(n int) int64 {
	size := int64(min(n, minCapacity))
	return 8 * (5*size*int64(n) + 10*size*size)
}

func lanczosBytes(n int, budget int64) int64 {
	return min(max(budget-subspaceBytes(n), 0)/2, lanczos.UsefulMemory)
}

// strategy is what differs between the two ways to find the roots.
type strategy interface {
	// zone is the interval, a little wider than the one asked for, whose roots must converge.
	zone() Interval
	// start returns the first vectors, as rows.
	start() matrix.Dense
	// precondition turns the residuals of x and of y, for roots at those energies, into corrections.
	precondition(energies []float64, x, y matrix.Dense)
	// review judges the converged roots in the zone; settled says that no other is in sight.
	// Unless they are complete, it may return vectors that help.
	review(ctx context.Context, found response.Roots, settled bool) (complete bool, more matrix.Dense, err error)
}

// Find returns the roots of a stable operator that lie in the interval, and those
// just outside that are degenerate with them. It refuses more than MaxRoots.
func Find(ctx context.Context, op response.Operator, o Options) (response.Roots, response.Report, error) {
	f := finder{Options: o, op: op}
	random := rand.New(rand.NewPCG(3, 4))
	var err error
	if countable(op.Dim(), o.Memory) {
		f.Check = response.Counted
		f.strategy, err = newCounter(ctx, op, o, random)
	} else {
		f.Check = response.Searched
		f.strategy, err = newSearcher(ctx, op, o, random)
	}
	if err != nil {
		return response.Roots{}, f.Report, err
	}
	roots, err := f.converge(ctx)
	if err == nil {
		roots, err = o.Select(roots)
	}
	return roots, f.Report, err
}

// Select returns those of the roots that Find would.
func (o Options) Select(roots response.Roots) (response.Roots, error) {
	e := roots.Energies
	lo, hi := o.span(e)
	if lo < hi {
		for hi = response.Whole(e, hi, o.Degeneracy); lo > 0 && e[lo]-e[lo-1] <= o.Degeneracy; {
			lo--
		}
	}
	if hi-lo > MaxRoots {
		return response.Roots{}, o.tooMany("", hi-lo)
	}
	return roots.Range(lo, hi), nil
}

func (v Interval) tooMany(qualifier string, count int) error {
	return fault.Input("the window from %.6g to %.6g eV holds %s%d roots, and the limit is %d; narrow it, or use --spectrum for the absorption curve, which needs no roots",
		v.Low*units.EVPerHartree, v.High*units.EVPerHartree, qualifier, count, MaxRoots)
}

// minCapacity is the least size that the subspace may reach before it is collapsed.
const minCapacity = 700

type finder struct {
	Options
	response.Report
	strategy
	op response.Operator
}

// converge returns the roots in the zone.
func (f *finder) converge(ctx context.Context) (response.Roots, error) {
	fresh := f.start()
	if fresh.Rows == 0 {
		return response.Roots{}, nil
	}
	space := response.NewSubspace(f.op, minCapacity)
	for f.Iterations < maxIterations {
		f.Iterations++
		added, err := space.Add(ctx, fresh)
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
		beyond := 6 + (hi-lo)/6
		roots, x, y := space.Expand(near(beyond))
		found, open := f.sort(roots)
		if lo, hi := f.span(found.Energies); hi-lo > MaxRoots {
			return response.Roots{}, f.tooMany("at least ", hi-lo)
		}
		complete, more, err := f.review(ctx, found, len(open) == 0)
		if complete || err != nil {
			return found, err
		}
		if fresh = f.corrections(pick(roots, open), response.Rows(x, open), response.Rows(y, open)); more.Rows > 0 {
			f.Alarms++
			fresh = more
		}
		if space.Size()+fresh.Rows > max(minCapacity, 7*len(roots.Energies)) && 4*len(roots.Energies) < space.Size() {
			if err := space.Collapse(near(max(2*beyond, minCapacity/12))); err != nil {
				return response.Roots{}, err
			}
		}
	}
	return response.Roots{}, fault.Numerical("the roots in the window did not converge in %d iterations; try a narrower --window, a looser --accuracy or --solver dense", f.Iterations)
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
	return pick(roots, converged), open
}

// corrections returns the preconditioned residuals, without a y that holds too little to be worth a product.
func (f *finder) corrections(roots response.Roots, x, y matrix.Dense) matrix.Dense {
	var worth []int
	for k := range y.Rows {
		if linalg.Dot(y.Row(k), y.Row(k)) > 0.05*linalg.Dot(x.Row(k), x.Row(k)) {
			worth = append(worth, k)
		}
	}
	f.precondition(roots.Energies, x, y)
	return linalg.Stack(x, response.Rows(y, worth))
}

func pick(roots response.Roots, which []int) response.Roots {
	out := response.Roots{Plus: response.Rows(roots.Plus, which), Minus: response.Rows(roots.Minus, which)}
	for _, k := range which {
		out.Energies, out.Residuals = append(out.Energies, roots.Energies[k]), append(out.Residuals, roots.Residuals[k])
	}
	return out
}
