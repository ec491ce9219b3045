package bse

import (
	"cmp"

	"gridbse/gto"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/physics/reference"
	"gridbse/internal/solver/reduced"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/window"
	"gridbse/internal/storage/store"
)

// Sizes is what Estimate needs to know of the earlier stages.
type Sizes struct {
	Functions int
	Orbitals  int // zero means Functions
	Occupied  int // the frozen orbitals included; those of α in an open shell
	Rank      int // of the Cholesky vectors
	Pairs     int // of functions that the vectors keep; zero means all

	Unpaired int           // α electrons less β ones; above zero the shell is open
	Molecule *gto.Molecule // needed for the correlation kernel only
}

// Size is the predicted cost of New and Solve, beyond that of their inputs.
type Size struct {
	PeakBytes int64
	Flops     float64
	DiskBytes int64 // in Options.Scratch
}

// Estimate predicts the cost of the forms that New would choose. PeakBytes exceeds
// opts.MaxMemory only if no form is likely to fit, and is then that of the smallest.
// The error is the one that New would give for the options or the sizes.
func Estimate(sizes Sizes, opts Options) (Size, error) {
	defer par.Hold()()
	s := shape{
		functions: sizes.Functions, functionPairs: cmp.Or(sizes.Pairs, triangle(sizes.Functions)), rank: sizes.Rank,
		orbitals: cmp.Or(sizes.Orbitals, sizes.Functions), occupied: []int{sizes.Occupied}, molecule: sizes.Molecule,
	}
	if sizes.Unpaired > 0 {
		s.occupied = append(s.occupied, sizes.Occupied-sizes.Unpaired)
	}
	c, err := newCosts(s, opts, 0)
	if err != nil {
		return Size{}, err
	}
	form := c.choose(c.likely())
	return Size{PeakBytes: int64(min(c.peakBytes(form), 1<<62)), Flops: c.flops(form), DiskBytes: int64(c.operator(form).disk)}, nil
}

// shape is the sizes of a problem.
type shape struct {
	functions, functionPairs, rank, orbitals int
	occupied                                 []int // of each channel, the frozen orbitals included
	molecule                                 *gto.Molecule
}

// activePairs returns the pair space, or an error if it is empty.
func (s shape) activePairs(frozen int) (reference.Pairs, error) {
	var pairs reference.Pairs
	for _, occupied := range s.occupied {
		pairs = append(pairs, reference.Block{First: pairs.Len(), Holes: occupied - frozen, Particles: s.orbitals - occupied})
	}
	fewest := s.occupied[len(s.occupied)-1]
	switch most := min(fewest, s.occupied[0]-1); {
	case s.occupied[0] == 0:
		return nil, fault.Input("there is no electron to excite; check --charge")
	case frozen > fewest && len(s.occupied) > 1:
		return nil, fault.Input("--frozen %d is more than the %d orbitals that both spins occupy; freeze at most %d", frozen, fewest, most)
	case frozen > most:
		return nil, fault.Input("--frozen %d leaves none of the %d occupied orbitals to excite from; freeze at most %d", frozen, s.occupied[0], most)
	case pairs.Len() <= 0 || pairs[0].Particles < 0:
		return nil, fault.Input("the basis has no virtual orbital to excite to, so there is no excited state; choose a larger --basis, or stop after Hartree-Fock with `gridbse hf`")
	}
	return pairs, nil
}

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
	element, own float64 // bytes of a number in the terms, and in the Cholesky vectors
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
