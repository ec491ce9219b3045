package lanczos

import (
	"context"
	"math"
	"slices"

	"gridbse/internal/fault"
)

// Jacobi holds the recurrence βⱼ·pⱼ₊₁(t) = (t − αⱼ)·pⱼ(t) − βⱼ₋₁·pⱼ₋₁(t), p₀ = 1, of the
// polynomials that are orthonormal under a chain's measure: the share of its start
// vector that lies on each root. Alpha and Beta have one entry for each step.
type Jacobi struct{ Alpha, Beta []float64 }

// Christoffel returns 1/Σ|pⱼ(z)|². At a real z no measure with this recurrence has
// more weight than that on z. Off the axis, all such measures have their resolvent
// ∫dμ(t)/(t − z) in one disc whose diameter is Christoffel(z)/|Im z|.
func (m Jacobi) Christoffel(z complex128) float64 {
	var previous complex128
	p, sum := complex(1, 0), 1.0
	for j := 0; j+1 < len(m.Alpha) && sum < 1e100; j++ {
		next := (z-complex(m.Alpha[j], 0))*p - previous
		previous = complex(m.Beta[j], 0) * p
		p = complex(1/m.Beta[j], 0) * next
		sum += real(p)*real(p) + imag(p)*imag(p)
	}
	return 1 / sum
}

// A Filter follows the sum of pⱼ(t)·qⱼ over the Lanczos vectors qⱼ. Where the measure
// has weight at t, the sum tends to the eigenvector.
type Filter struct {
	// Weight is pⱼ(t) for the next vector.
	Weight float64
	// Residual is |(operator − t)·sum|/|sum| for the vectors so far.
	Residual float64

	t, previous, square float64
}

// NewFilter returns the filter at the node t, before the first vector.
func NewFilter(t float64) Filter { return Filter{Weight: 1, Residual: math.Inf(1), t: t} }

// Advance accounts for one more vector, given the coefficients of its step.
func (f *Filter) Advance(alpha, beta float64) {
	next := (f.t-alpha)*f.Weight - f.previous
	f.square += f.Weight * f.Weight
	f.previous = beta * f.Weight
	f.Residual = math.Hypot(next, f.previous) / math.Sqrt(f.square)
	f.Weight = next / beta
}

// Gauss returns the Gauss quadrature of the measure, in no order: the eigenvalues
// of the tridiagonal matrix and the squared first components of its eigenvectors.
// It takes O(steps²) operations, as the QL sweeps rotate that one row alone.
func (m Jacobi) Gauss(ctx context.Context) (nodes, weights []float64, err error) {
	n := len(m.Alpha)
	if n == 0 {
		return nil, nil, nil
	}
	d, e, first := slices.Clone(m.Alpha), slices.Clone(m.Beta), make([]float64, n)
	e[n-1], first[0] = 0, 1
	for lo, sweeps := 0, 0; lo < n; {
		hi := lo
		for hi+1 < n && math.Abs(e[hi]) > 0x1p-53*(math.Abs(d[hi])+math.Abs(d[hi+1])) {
			hi++
		}
		if hi == lo {
			lo++
			continue
		}
		if sweeps++; sweeps > 30*n {
			return nil, nil, fault.Numerical("the eigenvalues of the Lanczos matrix did not converge; try another --accuracy")
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		sweep(d[lo:hi+1], e[lo:hi+1], first[lo:hi+1])
	}
	for i, x := range first {
		first[i] = x * x
	}
	return d, first, nil
}

// sweep makes one implicit QL step, with Wilkinson's shift, on the unreduced block
// with diagonal d and off-diagonal e, and applies its rotations to row.
func sweep(d, e, row []float64) {
	last := len(d) - 1
	half := (d[1] - d[0]) / 2
	shift := d[0] - e[0]*e[0]/(half+math.Copysign(math.Hypot(half, e[0]), half))
	pivot, bulge := d[last]-shift, e[last-1]
	for i := last - 1; i >= 0; i-- {
		c, s, r := 1.0, 0.0, math.Sqrt(pivot*pivot+bulge*bulge)
		if r > 0 {
			c, s = pivot/r, bulge/r
		}
		if i+1 < last {
			e[i+1] = r
		}
		t := (d[i]-d[i+1])*s + 2*c*e[i]
		d[i] -= s * t
		d[i+1] += s * t
		e[i] = c*t - e[i]
		row[i], row[i+1] = c*row[i]-s*row[i+1], s*row[i]+c*row[i+1]
		if pivot = e[i]; i > 0 {
			bulge = s * e[i-1]
			e[i-1] *= c
		}
	}
	e[last] = 0
}
