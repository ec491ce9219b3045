package bse

import (
	"context"
	"math"
	"runtime/debug"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/reference"
	"gridbse/internal/physics/spin"
	"gridbse/internal/physics/turning"
	"gridbse/internal/solver/response/terms"
	"gridbse/matrix"
)

// builtShare is the part of Step.Done that New covers.
const builtShare = 0.4

// New builds the operator. It stores each of its parts in the fastest form that
// fits in opts.MaxMemory, and returns an error if none does.
func New(ctx context.Context, in Input, opts Options) (*Operator, error) {
	defer par.Hold()()
	b, err := newBuilder(in, opts)
	if err != nil {
		return nil, err
	}
	return b.build(ctx)
}

// builder holds what New needs and the Operator does not.
type builder struct {
	*Operator
	orbitals
	in     Input
	active reference.Reference
	costs  costs
	// choose returns a layout with the sizes of a given one. It is asked before anything
	// is built, with guesses, and again when the sizes are known.
	choose func(known layout) layout
}

func newBuilder(in Input, opts Options) (*builder, error) {
	s, err := in.shape(opts)
	if err != nil {
		return nil, err
	}
	in.Vectors = cholesky.FromStore(in.Vectors.Store().Keeping())
	b := &builder{in: in}
	if b.costs, err = newCosts(s, opts, in.Vectors.Tolerance); err != nil {
		return nil, err
	}
	if !in.Vectors.Store().Sensitive() {
		b.costs.own = float64(linalg.Size[float32]())
	}
	if opts = b.costs.opts; opts.Model == GWBSE && in.selfConsistent() {
		opts.Screening = ScreeningQP
	}
	if b.orbitals, err = in.orbitals(opts); err != nil {
		return nil, err
	}
	b.active, b.choose = b.full.Active(opts.Frozen), func(known layout) layout { return b.costs.choose(known) }
	b.Operator = &Operator{
		opts: opts, tolerance: b.costs.tolerance, pairs: b.costs.pairs, coupling: opts.coupling(b.full.Occupation()),
		matrices: terms.Operator{Gaps: b.gaps, NoB: opts.TDA}, blurred: b.orbitals.blurred,
	}
	return b, nil
}

func (b *builder) build(ctx context.Context) (*Operator, error) {
	err := b.addTerms(ctx)
	if err == nil {
		err = b.explain(b.liftTurns(ctx))
	}
	if err != nil {
		b.release()
		return nil, err
	}
	return b.Operator, nil
}

// addTerms makes A = Δε + κV − W̄ + K and B = κV − W̃ + K.
func (b *builder) addTerms(ctx context.Context) error {
	if err := b.setProperties(); err != nil {
		return err
	}
	build := buildInteraction[float64]
	if b.tolerance.single {
		build = buildInteraction[float32]
	}
	if err := build(ctx, b); err != nil {
		return err
	}
	b.matrices = b.matrices.WithBoth(b.coupling.kappa, b.coulomb).WithA(-1, b.direct).WithB(-1, b.exchange)
	if b.opts.Correlation == LDACorrelation {
		kernel, err := b.newCorrelation(ctx)
		if err != nil {
			return err
		}
		b.matrices = b.matrices.WithBoth(1, kernel)
	}
	return nil
}

// setProperties sets what describes the states: the dipoles, and in an open shell the spin and the turns.
func (b *builder) setProperties() (err error) {
	b.dipole = matrix.New(len(b.in.Dipole), b.pairs.Len())
	if b.opts.Spin != Triplet {
		for axis, r := range b.in.Dipole {
			for s, block := range b.pairs {
				block.Amplitudes(b.dipole.Row(axis)).CopyFrom(linalg.Sandwich(b.active.Holes(s), r, b.active.Particles(s)))
			}
		}
		floats.Scale(math.Sqrt(b.full.Occupation()), b.dipole.Data)
	}
	if b.openShell() {
		b.spin = spin.New(b.full, b.opts.Frozen, b.in.Overlap)
		b.turns.amplitudes, err = turning.Amplitudes(b.in.Molecule, b.in.Basis, b.in.Overlap, b.active)
	}
	return err
}

// dropVectors lets the Cholesky vectors' memory go to what is built next, unless the caller keeps them.
func (b *builder) dropVectors() {
	const worthCollecting, worthReturning = 8 << 20, 256 << 20 // bytes
	bytes := b.in.Vectors.Store().Bytes()
	b.in.Vectors = nil
	switch {
	case bytes > worthReturning && !pages.TouchesAhead():
		debug.FreeOSMemory() // the rest of W̄ has its addresses already, so it cannot take those pages
	case bytes > worthCollecting:
		pages.Reclaim()
	}
}

func (b *builder) progress(done float64) { b.opts.Progress(Step{Done: done * builtShare}) }
