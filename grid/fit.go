package grid

import (
	"math"
	"sync"
	"sync/atomic"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// fit is the 1D density fit of a group on one axis: function f is Σᵢ coefficients(i, f)·uᵢ.
type fit struct {
	*fitBasis
	coefficients matrix.Dense // with padded rows
}

// fitBasis holds the uᵢ of a fit, which alone are convolved. They have more and
// more vanishing moments, so a smooth potential sees only the first few.
type fitBasis struct {
	store  *arena // where its arrays come from
	level  int
	origin float64 // the first sample's place, in points of the level
	// samples holds uᵢ times the spacing in column i, in padded rows.
	samples matrix.Dense
	// visible holds, for each step of a ladder of widths, the logarithm of the most
	// that uᵢ or a later function shows to a Gaussian of that width.
	visible []float64
	spectra [maxPeriod]atomic.Pointer[matrix.Dense]
}

// functionLayout numbers the 1D functions of a group.
type functionLayout struct {
	first       []int
	step, count int
}

func (l functionLayout) index(member, n int) int { return l.first[member] + n*l.step }

// fitter is the scratch space of a fit.
type fitter struct {
	values, gaussian, norms, factor, work []float64
}

var fitters = sync.Pool{New: func() any { return new(fitter) }}

func (g *Grid) fitGroup(group *group, layout functionLayout, store *arena) (fits [3]fit) {
	w := fitters.Get().(*fitter)
	defer fitters.Put(w)
	for axis := range fits {
		f := &fits[axis]
		f.fitBasis = &fitBasis{store: store, level: group.level}
		if math.IsInf(group.members[0].exponent, 1) {
			g.fitPoint(f, group.members[0], axis)
		} else {
			w.fit(g, f, group, layout, axis)
		}
		g.transforms.measure(f.fitBasis, w)
	}
	return fits
}

// reordered returns the same fit with the functions of some members numbered anew.
func (f fit) reordered(members []*primitive, from, to functionLayout) fit {
	moved := f.store.padded(f.coefficients.Rows, to.count)
	for i := range moved.Rows {
		src, dst := f.coefficients.Row(i), moved.Row(i)
		for m, p := range members {
			for n := range p.degree + 1 {
				dst[to.index(m, n)] = src[from.index(m, n)]
			}
		}
	}
	return fit{f.fitBasis, moved}
}

// fitPoint makes the fit of a point charge: one sample, between the grid points.
func (g *Grid) fitPoint(f *fit, p *primitive, axis int) {
	f.origin = p.centre[axis] / g.spacing
	f.samples, f.coefficients = f.store.padded(1, 1), f.store.padded(1, 1)
	f.samples.Set(0, 0, p.weight)
	f.coefficients.Set(0, 0, 1/p.weight)
}

func (w *fitter) fit(g *Grid, f *fit, group *group, layout functionLayout, axis int) {
	// A narrow density has a large potential, so its fit must be closer.
	tolerance := g.noise * min(1, math.Sqrt(group.narrow))
	values, first := w.sample(g, group, layout, axis, tolerance)
	points := values.Rows
	factor := w.compress(values, tolerance)
	w.orderByMoments(factor, points, tolerance)

	f.origin = float64(first)
	f.samples, f.coefficients = f.store.padded(points, factor.Rows), f.store.padded(factor.Rows, layout.count)
	linalg.TransposeSerial(f.samples, factor.View(0, 0, factor.Rows, points))
	w.work = zeros(w.work, layout.count)
	for m, p := range group.members {
		for n, weight := range p.weights[axis][:p.degree+1] {
			if weight > 0 {
				w.work[layout.index(m, n)] = 1 / weight
			}
		}
	}
	for i := range factor.Rows {
		row := f.coefficients.Row(i)
		for j, c := range factor.Row(i)[points:] {
			row[j] = c * w.work[j]
		}
	}
}

// sample returns the group's 1D functions, each times its weight and the spacing,
// as columns, and the index of the first point.
func (w *fitter) sample(g *Grid, group *group, layout functionLayout, axis int, tolerance float64) (matrix.Dense, int) {
	window := func(p *primitive) (lo, hi int) {
		depth := max(roughLog(p.weight/tolerance), 0) + 1 + float64(p.degree)/2
		return g.window(group.level, p.centre[axis], math.Sqrt(depth*stretch(p.degree)/p.exponent))
	}
	first, end := math.MaxInt, math.MinInt
	for _, p := range group.members {
		lo, hi := window(p)
		first, end = min(first, lo), max(end, hi)
	}
	w.values = zeros(w.values, (end-first)*layout.count)
	h := g.spacingAt(group.level)
	for m, p := range group.members {
		lo, hi := window(p)
		root := math.Sqrt(p.exponent)
		start, step := root*math.FMA(float64(lo), h, -p.centre[axis]), root*h
		w.gaussian = sized(w.gaussian, hi-lo)
		sampleGaussian(w.gaussian, start, step)
		for n, weight := range p.weights[axis][:p.degree+1] {
			scale := weight * step / absoluteMoments[n]
			column := w.values[(lo-first)*layout.count+layout.index(m, n):]
			for i, v := range w.gaussian {
				column[i*layout.count] = scale * v
				w.gaussian[i] = v * (start + float64(i)*step)
			}
		}
	}
	return matrix.Wrap(end-first, layout.count, w.values), first
}

// compress factors values ≈ UᵀC, with orthonormal rows in C, by Gram-Schmidt with
// pivoting, until no row of the remainder is longer than tolerance. It destroys
// values and returns [U C], which has at least one row.
func (w *fitter) compress(values matrix.Dense, tolerance float64) matrix.Dense {
	points, width := values.Rows, values.Rows+values.Cols
	w.factor = sized(w.factor, min(points, values.Cols)*width)
	w.norms = sized(w.norms, points)
	for x := range points {
		w.norms[x] = linalg.Dot(values.Row(x), values.Row(x))
	}
	rank := 0
	for ; rank < min(points, values.Cols); rank++ {
		pivot := 0
		for x, norm := range w.norms {
			if norm > w.norms[pivot] {
				pivot = x
			}
		}
		if rank > 0 && w.norms[pivot] <= tolerance*tolerance {
			break
		}
		row := w.factor[rank*width:][:width]
		clear(row)
		if w.norms[pivot] == 0 {
			continue
		}
		u, c := row[:points], row[points:]
		linalg.Axpy(1/math.Sqrt(w.norms[pivot]), values.Row(pivot), c)
		for x, norm := range w.norms {
			if norm > tolerance*tolerance/100 {
				rest := values.Row(x)
				u[x] = linalg.Dot(rest, c)
				linalg.Axpy(-u[x], c, rest)
				// The cheap update of the norm serves until it has lost its digits.
				if w.norms[x] -= u[x] * u[x]; rank%3 == 2 || w.norms[x] < 1e-4*norm {
					w.norms[x] = linalg.Dot(rest, rest)
				}
			}
		}
	}
	return matrix.Wrap(rank, width, w.factor)
}

// orderByMoments rotates the rows of [U C] so that each next uᵢ is orthogonal to
// one more Chebyshev polynomial on the window: a Householder QR of U's moments.
func (w *fitter) orderByMoments(factor matrix.Dense, points int, tolerance float64) {
	w.work = sized(w.work, 2*points+factor.Rows+factor.Cols)
	current, previous := w.work[:points], w.work[points:2*points]
	moments, sum := w.work[2*points:][:factor.Rows], w.work[2*points+factor.Rows:]
	place := func(x int) float64 { return float64(2*x+1)/float64(points) - 1 }
	for x := range points {
		current[x], previous[x] = 1, place(x)
	}
	for degree, done := 0, 0; degree < points/2 && done < factor.Rows-1; degree++ {
		v := moments[done:]
		for i := range v {
			v[i] = linalg.Dot(factor.Row(done + i)[:points], current)
		}
		// Symmetry makes some moments vanish; those use up no function.
		if norm := math.Sqrt(linalg.Dot(v, v)); norm > 10*tolerance {
			v[0] += math.Copysign(norm, v[0])
			clear(sum)
			for i, x := range v {
				linalg.Axpy(x, factor.Row(done+i), sum)
			}
			scale := -1 / (norm * math.Abs(v[0]))
			for i, x := range v {
				linalg.Axpy(scale*x, sum, factor.Row(done+i))
			}
			done++
		}
		for x, t := range current {
			previous[x] = 2*place(x)*t - previous[x]
		}
		current, previous = previous, current
	}
}

// roughLog returns ln x to within 0.03, for a positive x.
func roughLog(x float64) float64 {
	return float64(int64(math.Float64bits(x)))*(math.Ln2/(1<<52)) - 1023*math.Ln2 + 0.03
}
