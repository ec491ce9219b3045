package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/screening"
	"gridbse/internal/solver/response/terms"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// interactionBuilder makes V, W̄ and W̃ with elements of type E. Its lists have an entry for
// each channel, which is nil if that has no pairs.
type interactionBuilder[E linalg.Float] struct {
	*builder
	form   layout
	spaces *workspaces[E]
	v      *coulombTerm[E]
	wBar   []*directBuilder[E]
	local  []*localExchange[E] // if W̃ may be local
	screen linalg.Mat[E]       // turns the factor of V into that of W̃
}

// The progress of New after each step.
const coulombDone, screeningDone, directDone = 0.1, 0.3, 0.7

func buildInteraction[E linalg.Float](ctx context.Context, b *builder) error {
	t := &interactionBuilder[E]{builder: b, form: b.choose(b.costs.likely()), spaces: new(workspaces[E])}
	least := t.form // the guessed sizes may be too large, so only what does not depend on them can be refused yet
	least.kept, least.terms, least.exchange = [2]int{}, [2]int{}, factoredForm
	if err := b.costs.check(t.form); err != nil && b.costs.check(least) != nil {
		return err
	}
	for _, step := range []func(context.Context) error{t.buildCoulomb, t.measure, t.buildDirect, t.finishDirect, t.buildExchange} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	used := b.costs.operator(t.form)
	b.budget = b.opts.MaxMemory - int64(used.held+used.working)
	return nil
}

// newArray returns an array that the operator will release.
func (t *interactionBuilder[E]) newArray(onDisk bool, rows, cols int) (*store.Array[E], error) {
	a, err := store.NewArray[E](t.costs.place(onDisk), rows, cols)
	if err == nil {
		t.arrays = append(t.arrays, a)
	}
	return a, err
}

func (t *interactionBuilder[E]) buildCoulomb(ctx context.Context) error {
	factor, err := t.newArray(t.form.factorsOnDisk, t.costs.rank, t.pairs.Len())
	if err != nil {
		return err
	}
	t.v, t.form.factorsPlaced = &coulombTerm[E]{factor: factor}, true
	t.coulomb = t.v
	defer t.progress(coulombDone)
	return t.v.build(ctx, t.in.Vectors.Store(), t.active)
}

// measure finds the screening and the true sizes of W̄ and W̃, and settles the layout.
func (t *interactionBuilder[E]) measure(ctx context.Context) error {
	dielectric, err := t.screenInteraction(ctx)
	if err != nil {
		return err
	}
	t.wBar, t.local = make([]*directBuilder[E], len(t.pairs)), make([]*localExchange[E], len(t.pairs))
	t.form.domains = [2]int{}
	for s, block := range t.pairs {
		if block.Len() > 0 {
			if err := t.measureChannel(ctx, s, dielectric); err != nil {
				return err
			}
		}
	}
	t.form = t.choose(t.form)
	t.progress(screeningDone)
	return nil
}

func (t *interactionBuilder[E]) measureChannel(ctx context.Context, s int, dielectric screening.Dielectric) error {
	block, holes := t.pairs[s], t.active.Holes(s)
	var position [3]matrix.Dense
	for axis, r := range t.in.Dipole {
		position[axis] = linalg.Sandwich(holes, r, holes)
	}
	rotation, err := localise(ctx, position)
	if err != nil {
		return err
	}
	if t.form.exchange == localForm {
		t.local[s] = &localExchange[E]{occupied: block.Holes, virtual: block.Particles, spaces: t.spaces, local: localised{rotation}}
		highest := block.Amplitudes(t.screeningGaps).Row(block.Holes - 1)
		if err := t.local[s].findDomains(ctx, t.v.columns(block), t.screen, highest, t.tolerance.domain); err != nil {
			return err
		}
		t.form.domains[s] = t.local[s].domains.Rows
	}
	t.wBar[s] = &directBuilder[E]{
		directTerm: &directTerm[E]{occupied: block.Holes, virtual: block.Particles, spaces: t.spaces, local: localised{rotation}},
		vectors:    t.in.Vectors.Store(), dielectric: dielectric, tolerance: t.tolerance.direct,
	}
	if err := t.wBar[s].keepPairs(ctx, holes); err != nil {
		return err
	}
	t.form.kept[s] = len(t.wBar[s].pairs)
	return t.wBar[s].combine(ctx)
}

func (t *interactionBuilder[E]) buildDirect(ctx context.Context) (err error) {
	for s, b := range t.wBar {
		if b != nil && t.form.compressDirect {
			t.form.terms[s] = b.combinations.Rows
		}
	}
	if err := t.costs.check(t.form); err != nil {
		return err
	}
	for s, b := range t.wBar {
		if b == nil {
			continue
		}
		if b.particles, err = t.newArray(t.form.directOnDisk, t.form.terms[s], triangle(b.virtual)); err != nil {
			return err
		}
		err = b.transform(ctx, t.active.Particles(s), func(done float64) {
			t.progress(screeningDone + (directDone-screeningDone)*(float64(s)+done)/float64(len(t.pairs)))
		})
		if err != nil {
			return err
		}
	}
	t.dropVectors()
	return nil
}

func (t *interactionBuilder[E]) finishDirect(ctx context.Context) (err error) {
	t.direct.Pairs, t.direct.Parts = t.pairs, make([]terms.WithDiagonal, len(t.pairs))
	for s, b := range t.wBar {
		if b != nil && err == nil {
			t.direct.Parts[s], err = b.directTerm, b.finish(ctx, t.form.compressDirect)
		}
	}
	t.wBar = nil
	return err
}

func (t *interactionBuilder[E]) buildExchange(ctx context.Context) (err error) {
	if t.opts.TDA {
		return nil
	}
	t.exchange.Pairs, t.exchange.Parts = t.pairs, make([]terms.Term, len(t.pairs))
	for s, block := range t.pairs {
		if block.Len() > 0 && err == nil {
			t.exchange.Parts[s], err = t.exchangeOfChannel(ctx, s)
		}
	}
	return err
}

func (t *interactionBuilder[E]) exchangeOfChannel(ctx context.Context, s int) (terms.Term, error) {
	if t.form.exchange == localForm {
		return t.local[s], t.local[s].store(ctx)
	}
	t.local[s] = nil
	block := t.pairs[s]
	factor, err := t.newArray(t.form.factorsOnDisk, t.screen.Rows, block.Len())
	if err != nil {
		return nil, err
	}
	term := &exchangeTerm[E]{occupied: block.Holes, virtual: block.Particles, spaces: t.spaces, factor: factor}
	if err := term.fill(ctx, t.screen, t.v.columns(block)); err != nil || t.form.exchange == factoredForm {
		return term, err
	}
	defer factor.Release()
	return newStoredExchange(ctx, term)
}
