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

// roughLog returns ln x to within 0.03, for a positive x.
func roughLog(x float64) float64 {
	return float64(int64(math.Float64bits(x)))*(math.Ln2/(1<<52)) - 1023*math.Ln2 + 0.03
}
