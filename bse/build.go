package bse

import (
	"context"
	"slices"

	"gridbse/cholesky"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/screening"
	"gridbse/matrix"
)

// Input is what the earlier stages hand over. New leaves it untouched, and the
// Operator keeps no reference to it.
type Input struct {
	HF      *hf.Result
	Vectors *cholesky.Vectors
	Dipole  [3]matrix.Dense // ⟨μ|r|ν⟩ over the basis functions
	GW      *gw.Result      // for GWBSE, with the same frozen orbitals; else unused
}

// builtShare is the part of Step.Done that New covers.
const builtShare = 0.4

// New builds the operator. It stores each of its parts in the fastest form that
// fits in opts.MaxMemory, and returns an error if none does.
func New(ctx context.Context, in Input, opts Options) (*Operator, error) {
	b, err := newBuilder(in, opts)
	if err != nil {
		return nil, err
	}
	return b.build(ctx, b.costs.choose)
}

// builder holds what New needs and the Operator does not.
type builder struct {
	*Operator
	Input
	costs *costs
}

func newBuilder(in Input, opts Options) (builder, error) {
	sizes := Sizes{
		Functions: in.Vectors.Functions, Orbitals: in.HF.Orbitals.Rows, Occupied: in.HF.Occupied,
		Rank: in.Vectors.Rank(), Pairs: len(in.Vectors.Pairs),
	}
	costs, err := newCosts(sizes, opts)
	opts = opts.withDefaults()
	return builder{Input: in, costs: &costs, Operator: &Operator{
		opts: opts, tolerance: newTolerances(opts.Tolerance, in.Vectors.Tolerance), kappa: opts.coupling().kappa,
		occupied: sizes.Occupied - opts.Frozen, virtual: sizes.Orbitals - sizes.Occupied,
	}}, err
}

// build returns the Operator, in the layout that choose picks for the number of pairs that W̄ keeps.
func (b builder) build(ctx context.Context, choose func(pairs int) layout) (*Operator, error) {
	if err := b.costs.check(layout{}); err != nil {
		return nil, err
	}
	screeningGaps, err := b.setGaps()
	if err != nil {
		return nil, err
	}
	holes := b.HF.Orbitals.RowRange(b.opts.Frozen, b.HF.Occupied)
	particles := b.HF.Orbitals.RowRange(b.HF.Occupied, b.HF.Orbitals.Rows)
	b.dipole = matrix.New(3, len(b.gaps))
	var position [3]matrix.Dense
	for axis, r := range b.Dipole {
		position[axis] = linalg.Sandwich(holes, r, holes)
		if b.opts.Spin != Triplet {
			copy(b.dipole.Row(axis), linalg.Sandwich(holes, r, particles).Data)
		}
	}
	b.direct = &directTerm{occupied: b.occupied, virtual: b.virtual, spaces: new(workspaces)}
	if b.direct.rotation, err = localise(ctx, position); err != nil {
		return nil, err
	}
	holePairs, err := b.transformOccupied(ctx, holes, particles)
	if err != nil {
		return nil, err
	}
	b.opts.Progress(Step{Done: 0.1 * builtShare})

	var pi matrix.Dense
	coupling := b.opts.coupling()
	if coupling.direct != 0 || !b.opts.TDA {
		if pi, err = screening.Polarizability(ctx, b.coulomb.factor, screeningGaps); err != nil {
			return nil, err
		}
	}
	if !b.opts.TDA {
		b.exchange = &exchangeTerm{occupied: b.occupied, virtual: b.virtual, spaces: b.direct.spaces}
		if b.exchange.factor, err = screenedFactor(ctx, b.coulomb.factor, pi, coupling.exchange, b.tolerance.exchange); err != nil {
			return nil, err
		}
		b.costs.exchangeRank = float64(b.exchange.factor.Rows)
	}
	b.opts.Progress(Step{Done: 0.3 * builtShare})
	form, err := b.buildDirect(ctx, holePairs, pi, particles, choose)
	if err != nil {
		return nil, err
	}
	b.budget = b.opts.MaxMemory - int64(b.costs.operatorBytes(form))
	op := b.Operator // the inputs are not needed from here on, so their memory can go to W̃
	if form.storeExchange {
		if err := op.exchange.store(ctx); err != nil {
			return nil, err
		}
	}
	return op, nil
}

// setGaps sets Δε, and returns the gaps that the screening takes.
func (b builder) setGaps() ([]float64, error) {
	differences := func(energies []float64) []float64 {
		var gaps []float64
		for _, hole := range energies[:b.occupied] {
			for _, particle := range energies[b.occupied:] {
				gaps = append(gaps, particle-hole)
			}
		}
		return gaps
	}
	b.gaps = differences(b.HF.OrbitalEnergies[b.opts.Frozen:])
	screeningGaps := b.gaps
	if b.opts.Model == GWBSE {
		if b.GW == nil || len(b.GW.Energies) != b.occupied+b.virtual {
			return nil, fault.Input("gw-bse needs a quasiparticle energy for each of the %d orbitals that are not frozen; run G0W0 with the same frozen orbitals first", b.occupied+b.virtual)
		}
		b.gaps = differences(b.GW.Energies)
		if b.opts.Screening == ScreeningQP {
			screeningGaps = b.gaps
		}
		for _, sharp := range b.GW.Sharp {
			b.blurred = append(b.blurred, !sharp)
		}
	}
	if err := fault.Finite("BSE", b.gaps, screeningGaps); err != nil {
		return nil, err
	}
	if gap := slices.Min(screeningGaps); gap <= 0 {
		return nil, fault.Numerical("the reference is unstable: the gap between its occupied and virtual orbitals is %.2g hartree; check the charge and the geometry, as the ground state may not be a closed shell", gap)
	}
	return screeningGaps, nil
}

// transformOccupied sets the factor of V, and returns the Cholesky vectors over
// the triangle of pairs of localised orbitals, a row for each pair.
func (b builder) transformOccupied(ctx context.Context, holes, particles matrix.Dense) (matrix.Dense, error) {
	o, v, rotation := b.occupied, b.virtual, b.direct.rotation
	local := linalg.Mul(linalg.N, linalg.N, rotation, holes)
	b.coulomb.factor = matrix.New(b.Vectors.Rank(), o*v)
	packed := matrix.New(b.Vectors.Rank(), triangle(o))
	mixed, squares := newScratch(), newScratch()
	err := b.Vectors.HalfTransform(ctx, holes, func(worker, r int, half matrix.Dense) {
		linalg.GemmSerial(linalg.N, linalg.T, 1, half, particles, 0, matrix.Wrap(o, v, b.coulomb.factor.Row(r)))
		right, square := mixed.get(worker, o, o), squares.get(worker, o, o)
		linalg.GemmSerial(linalg.N, linalg.T, 1, half, local, 0, right)
		linalg.GemmSerial(linalg.N, linalg.N, 1, rotation, right, 0, square)
		for i := range o {
			copy(packed.Row(r)[triangle(i):triangle(i+1)], square.Row(i))
		}
	})
	byPair := matrix.New(packed.Cols, packed.Rows)
	linalg.Transpose(byPair, packed)
	return byPair, err
}

// buildDirect builds W̄ from the result of transformOccupied and the polarisability,
// both of which it overwrites, and returns the layout that it has chosen.
func (b builder) buildDirect(ctx context.Context, weights, pi, particles matrix.Dense, choose func(pairs int) layout) (form layout, err error) {
	var root matrix.Dense
	s := b.opts.coupling().direct
	if s != 0 {
		if root, err = dielectricRoot(pi, s); err != nil {
			return form, err
		}
		linalg.SolveRight(linalg.T, root, weights)
	}
	weights = b.direct.keepPairs(weights, b.tolerance.direct)
	form = choose(weights.Rows)
	q, err := combinations(ctx, weights, b.tolerance.direct)
	if err != nil {
		return form, err
	}
	if form.compressDirect {
		form.terms = q.Rows
		b.direct.holes, b.direct.pairs = linalg.Mul(linalg.N, linalg.N, q, b.direct.holes), nil
	}
	if err := b.costs.check(form); err != nil {
		return form, err
	}
	weights = linalg.Mul(linalg.N, linalg.N, q, weights)
	if s != 0 {
		linalg.SolveRight(linalg.N, root, weights)
	}
	b.direct.particles = matrix.New(form.terms, triangle(b.virtual))
	err = b.direct.transform(ctx, b.Vectors, weights, particles, func(done float64) {
		b.opts.Progress(Step{Done: (0.3 + 0.4*done) * builtShare})
	})
	if err != nil || form.compressDirect {
		return form, err
	}
	return form, b.direct.expand(ctx, q)
}
