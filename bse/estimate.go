package bse

import (
	"cmp"

	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/solver/reduced"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/window"
)

// Sizes is what Estimate needs to know of the earlier stages.
type Sizes struct {
	Functions int
	Orbitals  int // zero means Functions
	Occupied  int // the frozen orbitals included
	Rank      int // of the Cholesky vectors
	Pairs     int // of functions that the vectors keep; zero means all
}

// Size is the predicted cost of New and Solve, beyond that of their inputs.
type Size struct {
	PeakBytes int64
	Flops     float64
}

// Estimate predicts the cost of the forms that New would choose. PeakBytes exceeds
// opts.MaxMemory only if no form is likely to fit, and is then that of the smallest.
// The error is the one that New would give for the options or the sizes.
func Estimate(sizes Sizes, opts Options) (Size, error) {
	c, err := newCosts(sizes, opts)
	if err != nil {
		return Size{}, err
	}
	form := c.choose(c.likelyPairs())
	return Size{PeakBytes: int64(min(c.peakBytes(form), 1<<62)), Flops: c.flops(form)}, nil
}

// layout is a way to store the operator.
type layout struct {
	terms          int  // of W̄
	compressDirect bool // W̄ has general Kronecker terms, not one for each pair
	storeExchange  bool // W̃ is assembled
}

// storeLimit is the most pairs for which W̃ is assembled, however much memory there is. It then takes 6 GiB.
const storeLimit = 40000

// costs models memory and work. Its sizes are floats since their products overflow on 32 bits.
type costs struct {
	opts                       Options
	functions, pairs, rank     float64
	o, v                       float64
	exchangeRank               float64 // a guess, until W̃ has been compressed
	states, capacity, products float64 // of the solver
}

func newCosts(sizes Sizes, opts Options) (costs, error) {
	if err := opts.Validate(); err != nil {
		return costs{}, err
	}
	opts = opts.withDefaults()
	o, v := sizes.Occupied-opts.Frozen, cmp.Or(sizes.Orbitals, sizes.Functions)-sizes.Occupied
	switch {
	case sizes.Occupied == 0:
		return costs{}, fault.Input("there is no electron to excite; check --charge")
	case o <= 0:
		return costs{}, fault.Input("--frozen %d leaves none of the %d occupied orbitals to excite from; freeze at most %d", opts.Frozen, sizes.Occupied, sizes.Occupied-1)
	case v <= 0:
		return costs{}, fault.Input("the basis has no virtual orbital to excite to, so there is no excited state; choose a larger --basis, or stop after Hartree-Fock with `gridbse hf`")
	}
	states := min(opts.States, o*v)
	if t := opts.truncation(); opts.Solver == Reduced || t != (Truncation{}) {
		states = min(max(states, t.withDefaults().M0), o*v)
	}
	c := costs{
		opts: opts, functions: float64(sizes.Functions), pairs: float64(cmp.Or(sizes.Pairs, triangle(sizes.Functions))),
		rank: float64(sizes.Rank), o: float64(o), v: float64(v),
		states: float64(states), capacity: float64(response.Capacity(states)),
	}
	c.products = c.capacity
	if !opts.TDA {
		c.exchangeRank = min(c.rank, c.o*c.v, 0.55*c.rank+100)
	}
	return c, nil
}

// likelyPairs guesses how many pairs of localised orbitals matter, which is known
// only once they exist. In a large molecule it grows with the number of orbitals.
func (c costs) likelyPairs() int { return min(triangle(int(c.o)), 25*int(c.o)) }

// likelyCombinations guesses to how many terms that many pairs compress.
func (c costs) likelyCombinations(pairs int) int { return min(pairs, int(0.3*c.rank)+100) }

// choose returns the fastest layout that fits, or else the smallest, given how
// many pairs of occupied orbitals matter.
func (c *costs) choose(pairs int) layout {
	fits := func(form layout) bool { return c.peakBytes(form) <= float64(c.opts.MaxMemory) }
	factored, stored := layout{terms: pairs}, layout{terms: pairs, storeExchange: true}
	switch {
	case !fits(factored):
		return layout{terms: c.likelyCombinations(pairs), compressDirect: true}
	case !c.opts.TDA && c.o*c.v <= storeLimit && fits(stored) && c.flops(stored) < c.flops(factored):
		return stored
	}
	return factored
}

// check returns an error if the layout does not fit.
func (c costs) check(form layout) error {
	if need := c.peakBytes(form); need > float64(c.opts.MaxMemory) {
		return fault.Input("the BSE stage needs %.0f MiB and may use %d MiB; raise --max-memory, or try --accuracy fast, --frozen core, --tda, fewer --states or --solver refined",
			need/(1<<20)+0.5, c.opts.MaxMemory>>20)
	}
	return nil
}

// dense reports whether the solver takes the whole matrices.
func (c costs) dense() bool { return c.opts.Solver == Dense || c.capacity >= c.o*c.v }

// sides is the number of matrices: A alone, or A+B and A−B.
func (c costs) sides() float64 {
	if c.opts.TDA {
		return 1
	}
	return 2
}

func (c costs) operatorBytes(form layout) float64 {
	n := c.o * c.v
	numbers := (c.rank+c.exchangeRank)*n + float64(form.terms)*(c.o*(c.o+1)+c.v*(c.v+1))/2
	if form.storeExchange {
		numbers += n * (n + c.v) / 2
	}
	return 8 * numbers
}

func (c costs) peakBytes(form layout) float64 {
	n, workers := c.o*c.v, float64(par.Workers())
	gram := max(c.rank, float64(c.likelyPairs()), float64(form.terms))
	building := c.rank*c.o*c.o + 3*gram*gram + transformBatch*c.pairs + 3*workers*c.functions*c.functions
	solving := (2+2*c.sides())*n*n + 2*c.sides()*c.states*n
	if !c.dense() {
		block, batch := float64(blockOrder(int(n))), c.sides()*c.capacity/10
		solving = (1+c.sides())*c.capacity*n + (8+workers)*batch*n + 5*block*block
		if order := c.sides() * n; order <= countLimit {
			solving += 2 * order * order
		}
	}
	if c.opts.Solver == Reduced || c.opts.truncation() != (Truncation{}) {
		solving += float64(reduced.Bytes(int(n), int(c.rank))) / 8
	}
	if c.opts.Window != nil && c.opts.Solver != Dense {
		solving = max(solving, float64(window.Bytes(int(n), c.opts.MaxMemory-int64(c.operatorBytes(form))))/8)
	}
	return c.operatorBytes(form) + 8*max(building, solving)
}

func (c costs) flops(form layout) float64 {
	n, terms := c.o*c.v, float64(form.terms)
	flops := 4*c.rank*c.o*c.functions*c.functions + c.rank*n*(c.rank+2*c.exchangeRank) +
		float64(c.likelyCombinations(form.terms))*(2*c.rank*c.pairs+c.v*c.functions*(2*c.functions+c.v)+terms*c.v*c.v)
	direct, exchange := 4*terms*c.v*c.v, 4*c.exchangeRank*c.o*n
	if form.compressDirect {
		direct = 2 * terms * n * (c.o + c.v)
	}
	if form.storeExchange {
		flops += c.exchangeRank * n * n
		exchange = 2 * n * n
	}
	if c.dense() {
		flops += 5 * c.sides() * n * n * n
	}
	return flops + min(c.products, 2*n)*(direct+exchange+4*c.rank*n)
}
