package bse

import (
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/physics/reference"
	"gridbse/internal/solver/reduced"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/window"
	"gridbse/internal/storage/store"
)

// double is the bytes of a float64. Bytes and operations are floats, as they overflow on 32 bits.
const double = 8.0

// cost is what a term takes. Each term's file has the formulas.
type cost struct {
	held, disk   float64 // bytes, as long as the operator lives
	building     float64 // bytes beside those, while the operator is built
	working      float64 // bytes of a product's buffers, which the terms share
	buildFlops   float64
	productFlops float64 // for one vector
}

// hold counts an array.
func (t *cost) hold(place store.Place, rows, cols int) {
	memory, disk := place.Bytes(rows, cols)
	t.held, t.disk = t.held+float64(memory), t.disk+float64(disk)
}

// costs models memory and work.
type costs struct {
	shape
	opts         Options // with the defaults filled in
	tolerance    tolerances
	pairs        reference.Pairs
	element, own float64 // bytes of a number in the terms, and in a sum of Cholesky vectors
	workers      float64
	exchangeRank int // a guess, until W̃ has been compressed
	states       int
	batch        int // the most vectors in a product
}

// newCosts checks the options against the shape. The tolerance of the integrals is zero if unknown.
func newCosts(s shape, opts Options, integrals float64) (costs, error) {
	err := opts.Validate()
	if err == nil && len(s.occupied) > 1 {
		err = opts.validateOpenShell()
	}
	if err == nil && opts.Correlation == LDACorrelation && s.molecule == nil {
		err = fault.Input("the estimate for the correlation kernel needs the molecule; set Sizes.Molecule")
	}
	c := costs{shape: s, opts: opts.withDefaults(len(s.occupied)), tolerance: newTolerances(opts.Tolerance, integrals), workers: float64(par.Workers())}
	if err == nil {
		c.pairs, err = s.activePairs(opts.Frozen)
	}
	if err != nil {
		return costs{}, err
	}
	n := c.pairs.Len()
	c.element, c.own = float64(c.place(false).ElementBytes()), double // L may be float64 at any tolerance
	if c.states = min(c.opts.States, n); opts.usesReducedBasis() {
		c.states = min(max(c.states, opts.truncation().withDefaults().M0), n)
	}
	c.batch, c.exchangeRank = response.Batch(c.states, opts.TDA), likelyExchangeRank(s.rank, n)
	return c, nil
}

func (c costs) place(onDisk bool) store.Place {
	if onDisk {
		return store.Place{Single: c.tolerance.single, Dir: c.opts.Scratch, Uncached: true}
	}
	return store.Place{Single: c.tolerance.single}
}

// transformBytes is the memory that takes the Cholesky vectors to so many orbitals.
func (c costs) transformBytes(left, right int, place store.Place) float64 {
	own := store.Place{Single: c.own < double, Dir: c.opts.Scratch}
	return float64(store.TransformBytes(c.functions, c.functionPairs, c.rank, left, right, own, place))
}

// transformFlops is the operations that take so many vectors to so many orbitals.
func (c costs) transformFlops(vectors, left int, right float64) float64 {
	return 2 * float64(vectors) * float64(left) * (2*float64(c.functionPairs) + float64(c.functions)*right)
}

// operator adds up the terms. They are built one after another, but for what W̃ keeps until its last step.
func (c costs) operator(form layout) cost {
	exchange := c.exchange(form)
	var total cost
	for _, t := range []cost{c.coulomb(form), c.screening(form), c.direct(form), c.correlation(), exchange} {
		total.held, total.disk = total.held+t.held, total.disk+t.disk
		total.building, total.working = max(total.building, t.building), max(total.working, t.working)
		total.buildFlops, total.productFlops = total.buildFlops+t.buildFlops, total.productFlops+t.productFlops
	}
	total.building += c.dielectricBytes()
	if form.exchange != factoredForm {
		// The stored forms are filled last, in memory that the building has left.
		total.building = max(total.building-exchange.held, 0) + exchange.building
	}
	return total
}

// solverBytes is the memory of Solve, beside the operator and its products.
func (c costs) solverBytes(budget float64) float64 {
	n := c.pairs.Len()
	bytes := response.LowestBytes(n, c.opts.TDA, response.Options{Count: c.states, Block: blockOrder(n), CountLimit: countLimit})
	if c.opts.Solver == Dense {
		bytes = response.DenseBytes(n, c.states, c.opts.TDA)
	}
	if c.opts.usesReducedBasis() {
		bytes += float64(reduced.Bytes(n, c.rank)) + double*float64(c.rank)*float64(n) // and V's factor in float64
	}
	if c.opts.Window != nil && c.opts.Solver != Dense {
		bytes = max(bytes, float64(window.Bytes(n, int64(min(budget, 1<<62)))))
	}
	return bytes
}

func (c costs) peakBytes(form layout) float64 {
	t := c.operator(form)
	return t.held + max(t.building, t.working+c.solverBytes(float64(c.opts.MaxMemory)-t.held-t.working))
}

// dense reports whether the solver takes the whole matrices.
func (c costs) dense() bool {
	return c.opts.Solver == Dense || response.IsDense(c.pairs.Len(), c.states)
}

// products guesses how many vectors the solver multiplies: about as many as its subspace holds.
func (c costs) products() float64 { return float64(min(response.Capacity(c.states), 2*c.pairs.Len())) }

func (c costs) flops(form layout) float64 {
	t := c.operator(form)
	flops := t.buildFlops + c.products()*t.productFlops
	if c.tolerance.single {
		flops /= 2 // counted at the speed of float64
	}
	if c.dense() {
		flops += response.DenseFlops(c.pairs.Len(), c.opts.TDA)
	}
	return flops
}
