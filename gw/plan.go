package gw

import (
	"cmp"

	"gridbse/internal/arith/par"
)

const (
	// polesPerOrbital limits the poles of the projected screening, which keeps the cost at N⁴.
	polesPerOrbital = 8
	// usualPolesPerOrbital is what the projection tends to need, for the estimate of the work.
	usualPolesPerOrbital = 5
	// exactPairs is the number of occupied-virtual pairs up to which all poles are cheap.
	exactPairs = 700
	// usualIterations is the work of a loop, in iterations with the full screening.
	usualIterations = 8
)

// plan holds the sizes of a calculation.
type plan struct {
	Options
	Shape
	orbitals    int // of a channel, without the frozen ones
	holes       int // the most occupied orbitals of a channel, likewise
	excitations int // occupied-virtual pairs, over all channels
	poles       int // at most
	batch       int // modes whose vectors are held at a time
}

func newPlan(shape Shape, orbitals int, options Options) plan {
	shape.Pairs = cmp.Or(shape.Pairs, shape.Functions*(shape.Functions+1)/2)
	p := plan{Options: options, Shape: shape, orbitals: max(orbitals-options.Frozen, 0)}
	for _, occupied := range shape.Occupied {
		o := max(occupied-options.Frozen, 0)
		p.holes, p.excitations = max(p.holes, o), p.excitations+o*max(p.orbitals-o, 0)
	}
	if p.poles = p.excitations; p.poles > exactPairs {
		p.poles = min(p.poles, polesPerOrbital*p.orbitals)
	}
	p.batch = 256
	return p
}

// exact tells whether there is a pole for each occupied-virtual pair.
func (p plan) exact() bool { return p.poles == p.excitations }

// tile returns the number of modes whose amplitudes G0W0 holds at a time.
func (p plan) tile() int { return min(p.batch, max(32, par.Workers())) }

// Estimate predicts the cost of Solve for a closed shell in float64 and in memory, from the numbers
// of basis functions, occupied orbitals (frozen ones included) and Cholesky vectors.
func Estimate(functions, occupied, rank int, options Options) Size {
	return EstimateShape(Shape{Functions: functions, Rank: rank, Occupied: []int{occupied}}, options)
}

// EstimateShape predicts the cost of Solve.
func EstimateShape(shape Shape, options Options) Size {
	p := newPlan(shape, shape.Functions, options)
	n, o, r, k := float64(p.orbitals), float64(p.holes), float64(p.Rank), float64(p.poles)
	ov, channels := float64(p.excitations), float64(len(p.Occupied))
	screening := ov*(r+k) + 7*k*k + 2*k*r
	summing := k*r + float64(p.batch*p.Pairs) + channels*4*binsOnSide*n + float64(p.tile()+5*par.Workers())*n*n
	size := Size{PeakBytes: int64(8 * max(screening, summing))}
	if p.Method.iterates() {
		size.PeakBytes += int64(8 * (ov*k + 32*channels*n*n))
	}
	if k < ov {
		k = min(k, usualPolesPerOrbital*n)
	}
	size.Flops = channels*(4*o*r+4*n*k)*n*n + ov*k*(4*r+3*k) + k*k*(4*r+10*k) + 2*float64(p.Pairs)*r*k
	if p.Method.iterates() {
		size.Flops *= usualIterations
	}
	return size
}
