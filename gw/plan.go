package gw

import (
	"cmp"

	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
)

const (
	// polesPerOrbital limits the poles of the projected screening, which keeps the cost at N⁴.
	polesPerOrbital = 8
	// usualPolesPerOrbital is what the projection tends to need, for the estimate of the work.
	usualPolesPerOrbital = 5
	// exactPairs is the number of occupied-virtual pairs up to which all poles are cheap.
	exactPairs = 700
	// usualIterations is the work of a loop, in iterations with the full screening.
	usualIterations = 7
	// The modes of a batch share one pass over the Cholesky vectors. With usualBatch of them the
	// product runs at full speed, and with diskBatch a disk keeps up.
	leastBatch, usualBatch, diskBatch = 64, 256, 512
)

// plan holds the sizes of a calculation.
type plan struct {
	Options
	Shape
	place       store.Place // of the occupied-virtual vectors and the span
	orbitals    int         // of a channel, without the frozen ones
	holes       int         // the most occupied orbitals of a channel, likewise
	excitations int         // occupied-virtual pairs, over all channels
	poles       int         // at most
	batch       int         // modes whose sums of the vectors are held at a time
}

func newPlan(shape Shape, orbitals int, place store.Place, options Options) plan {
	shape.Pairs = cmp.Or(shape.Pairs, shape.Functions*(shape.Functions+1)/2)
	p := plan{Options: options, Shape: shape, place: place, orbitals: max(orbitals-options.Frozen, 0), batch: usualBatch}
	for _, occupied := range shape.Occupied {
		o := min(max(occupied-options.Frozen, 0), p.orbitals)
		p.holes, p.excitations = max(p.holes, o), p.excitations+o*(p.orbitals-o)
	}
	if p.poles = p.excitations; p.poles > exactPairs {
		p.poles = min(p.poles, polesPerOrbital*p.orbitals)
	}
	if shape.OnDisk {
		p.batch = diskBatch
	}
	p.batch = max(min(p.batch, p.poles), 1)
	for p.MaxMemory > 0 && p.batch > leastBatch && p.summingCost(p.poles).plus(p.heldCost()).memory > p.MaxMemory {
		p.batch = (p.batch - 1) / leastBatch * leastBatch
	}
	inMemory := p
	if inMemory.place = place.InMemory(); p.MaxMemory > 0 && inMemory.size().PeakBytes <= p.MaxMemory {
		return inMemory
	}
	return p
}

// exact tells whether there is a pole for each occupied-virtual pair.
func (p plan) exact() bool { return p.poles == p.excitations }

// someFolder stands for the scratch folder in an estimate, which opens nothing.
const someFolder = "scratch"

// vectorsPlace returns where the shape's large arrays lie.
func (s Shape) vectorsPlace() store.Place {
	if s.OnDisk {
		return store.Place{Single: s.Single, Dir: someFolder}
	}
	return store.Place{Single: s.Single}
}

// cost is what a part of the work takes: bytes of memory and of disk, and operations.
type cost struct {
	memory, disk int64
	flops        float64
}

// plus returns the cost of two parts that are held at once.
func (c cost) plus(d cost) cost { return cost{c.memory + d.memory, c.disk + d.disk, c.flops + d.flops} }

// then returns the cost of two parts in turn.
func (c cost) then(d cost) cost {
	return cost{max(c.memory, d.memory), max(c.disk, d.disk), c.flops + d.flops}
}

// array returns the cost of a large array.
func (p plan) array(rows, cols int) (c cost) {
	c.memory, c.disk = p.place.Bytes(rows, cols)
	return c
}

// heldCost counts what a loop holds from one iteration to the next.
func (p plan) heldCost() (c cost) {
	if p.Method.iterates() {
		c = p.loopCost()
		if !p.exact() {
			c = c.plus(p.array(p.poles, p.excitations))
		}
	}
	return c
}

// summingCost counts the self-energy.
func (p plan) summingCost(poles int) cost {
	if p.Method.iterates() {
		return p.amplitudesCost(poles).plus(p.regularisingCost(poles))
	}
	return p.amplitudesCost(poles).plus(cost{memory: p.histogramBytes()})
}

// passCost counts one screening and one self-energy.
func (p plan) passCost(poles int) cost {
	screening := p.transitionsCost()
	if !p.exact() {
		screening = screening.then(p.array(p.Rank, p.excitations).plus(p.spanCost(poles)).plus(p.projectionCost(poles)))
	}
	return screening.then(p.diagonalisingCost(poles)).then(p.summingCost(poles)).plus(p.heldCost())
}

// size returns the memory for the most poles, and the work for the usual number.
func (p plan) size() Size {
	most, usual := p.passCost(p.poles).then(p.staticCost()), p.passCost(p.poles)
	if !p.exact() {
		usual = p.passCost(min(p.poles, usualPolesPerOrbital*p.orbitals))
	}
	if p.Method.iterates() {
		usual.flops *= usualIterations
	}
	return Size{PeakBytes: most.memory, DiskBytes: most.disk, Flops: usual.flops}
}

// Estimate predicts the cost of Solve for a closed shell in float64 and in memory, from the numbers
// of basis functions, occupied orbitals (frozen ones included) and Cholesky vectors.
func Estimate(functions, occupied, rank int, options Options) Size {
	return EstimateShape(Shape{Functions: functions, Rank: rank, Occupied: []int{occupied}}, options)
}

// EstimateShape predicts the cost of Solve.
func EstimateShape(shape Shape, options Options) Size {
	defer par.Hold()()
	return newPlan(shape, shape.Functions, shape.vectorsPlace(), options).size()
}
