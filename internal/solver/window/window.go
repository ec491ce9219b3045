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
	"sort"

	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/lanczos"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

const (
	// maxRoots is the most roots that a window may hold.
	maxRoots = 200
	// MaxCounted is the largest order at which the matrices are factored.
	MaxCounted = 10000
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
	Memory     int64   // bytes; decides whether the matrices fit, and bounds the subspace
	// Progress, if not nil, is called after each iteration with the largest residual in the interval.
	Progress func(iteration int, residual float64)
	// Searching, if not nil, is called with the rough finished fraction of a search for missed roots.
	Searching func(done float64)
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
	return n <= MaxCounted && subspaceBytes(n)+matrixBytes(n) <= budget
}

func matrixBytes(n int) int64 { return 8 * 3 * int64(n) * int64(n) }

func subspaceBytes(n int) int64 { return vectorBytes(n, min(n, minCapacity)) }

// vectorBytes is the memory of a subspace of some size, with the work on it.
func vectorBytes(n, size int) int64 { return 8 * int64(size) * (5*int64(n) + 10*int64(size)) }

// capacity returns how far the subspace may grow within some bytes.
func capacity(n int, bytes int64) int {
	return max(sort.Search(n, func(size int) bool { return vectorBytes(n, size+1) > bytes }), minCapacity)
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
// just outside that are degenerate with them. It refuses more than maxRoots.
func Find(ctx context.Context, op response.Operator, o Options) (response.Roots, response.Report, error) {
	f := finder{Options: o, op: op}
	random := rand.New(rand.NewPCG(3, 4))
	var err error
	if countable(op.Dim(), o.Memory) {
		f.Check, f.capacity = response.Counted, capacity(op.Dim(), o.Memory-matrixBytes(op.Dim())*2/3) // one matrix is freed
		f.strategy, err = newCounter(ctx, op, o, random)
	} else {
		f.Check, f.capacity = response.Searched, capacity(op.Dim(), o.Memory-lanczosBytes(op.Dim(), o.Memory))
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
	if hi-lo > maxRoots {
		return response.Roots{}, o.tooMany("", hi-lo)
	}
	return roots.Range(lo, hi), nil
}

func (v Interval) tooMany(qualifier string, count int) error {
	return fault.Input("the window from %.6g to %.6g eV holds %s%d roots, and the limit is %d; narrow it, or use --spectrum for the absorption curve, which needs no roots",
		v.Low*units.EVPerHartree, v.High*units.EVPerHartree, qualifier, count, maxRoots)
}
