package linalg

import (
	"math"
	"sync/atomic"
)

// epsilon is the distance from one to the next float64.
const epsilon = 0x1p-52

// secular is the eigenproblem of diag(poles) + rho·zzᵀ, with rho > 0, ‖z‖ ≤ 1 and
// distinct ascending poles. Its eigenvalues are the roots of
//
//	f(λ) = 1/rho + Σ z²/(poles − λ).
//
// Root i is origin[i] + shift[i], where the origin is the nearest pole, so that
// its distance to each pole has full relative accuracy.
type secular struct {
	rho                     float64
	poles, z, origin, shift []float64
}

// solveSecular finds the roots. It then replaces z by the vector for which they
// are exact, as Gu and Eisenstat do, which makes the eigenvectors z/(poles − λ) orthogonal.
func (e engine) solveSecular(eq secular, work []float64) bool {
	k := len(eq.poles)
	if e = e.limit(200 * float64(k) * float64(k)); e.workers == 1 {
		ok := e.findRoots(eq, 0, k, work)
		e.matchRoots(eq, 0, k, work)
		return ok
	}
	var failed atomic.Bool
	e.each(e.workers, func(t int) {
		if lo, hi := split(k, lineLength, e.workers, t); !e.findRoots(eq, lo, hi, make([]float64, k)) {
			failed.Store(true)
		}
	})
	e.each(e.workers, func(t int) {
		lo, hi := split(k, lineLength, e.workers, t)
		e.matchRoots(eq, lo, hi, work)
	})
	return !failed.Load()
}

func (e engine) findRoots(eq secular, lo, hi int, work []float64) bool {
	if len(eq.poles) == 1 && lo < hi {
		eq.origin[0], eq.shift[0] = eq.poles[0], eq.rho*eq.z[0]*eq.z[0]
		return true
	}
	ok := true
	for i := lo; i < hi; i++ {
		ok = e.findRoot(&eq, i, work) && ok
	}
	return ok
}

// findRoot iterates on a model of f with two poles and a constant, inside a
// bracket. It stops when f is as small as its rounding error.
func (e engine) findRoot(eq *secular, i int, work []float64) bool {
	last := i == len(eq.poles)-1
	right := min(i+1, len(eq.poles)-1)
	left := right - 1
	gap := eq.poles[right] - eq.poles[left]
	origin, below, above, x := eq.poles[i], 0.0, gap, gap/2
	if last {
		above = eq.rho * (1 + 16*epsilon)
		x = above / 2
	}
	for iteration := range 400 {
		psi, s := e.poles(work, eq.z, eq.poles[:right], origin, x)
		phi, t := e.poles(work, eq.z[right:], eq.poles[right:], origin, x)
		f := 1/eq.rho + psi + phi
		eq.origin[i], eq.shift[i] = origin, x
		if math.Abs(f) <= 4*epsilon*(1/eq.rho+math.Abs(psi)+math.Abs(phi)) {
			return true
		}
		if iteration == 0 && f < 0 && !last {
			origin, x, above = eq.poles[right], -x, 0
		}
		if f < 0 {
			below = x
		} else {
			above = x
		}
		if above-below <= 2*epsilon*math.Abs(x) {
			return true
		}

		// The model is c + s/(p − x) + t/(q − x). At first the two poles have their
		// own weights; then those that match the slopes of the sums on either side.
		p, q := eq.poles[left]-origin, eq.poles[right]-origin
		if s, t = s*(p-x)*(p-x), t*(q-x)*(q-x); iteration == 0 {
			s, t = eq.z[left]*eq.z[left], eq.z[right]*eq.z[right]
		}
		c := f - s/(p-x) - t/(q-x)
		a, b, root := c*(p+q)+s+t, s*q+t*p, math.Sqrt((c*gap+t-s)*(c*gap+t-s)+4*s*t)
		if last {
			root = -root
		}
		next := (a - root) / (2 * c)
		if a*root > 0 {
			next = 2 * b / (a + root)
		}
		if math.Abs(next-x) <= 2*epsilon*math.Abs(x) && iteration > 0 {
			return true
		}
		if x = next; !(x > below && x < above) || iteration > 20 && iteration%2 == 0 {
			x = (below + above) / 2
		}
	}
	return false
}

// matchRoots sets z[j]², for j from lo to hi−1, to a multiple of Π(λ − poles[j]) / Π(other poles − poles[j]).
func (e engine) matchRoots(eq secular, lo, hi int, w []float64) {
	for j := lo; j < hi; j++ {
		w[j] = eq.poles[j] - eq.origin[j] - eq.shift[j]
	}
	for i, pole := range eq.poles {
		before, after := max(lo, min(i, hi)), min(hi, max(i+1, lo))
		e.ratios(w[lo:before], eq.poles[lo:before], eq.origin[i], eq.shift[i], pole)
		e.ratios(w[after:hi], eq.poles[after:hi], eq.origin[i], eq.shift[i], pole)
	}
	for j := lo; j < hi; j++ {
		eq.z[j] = math.Copysign(math.Sqrt(-w[j]), eq.z[j])
	}
}
