package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// storedExchange is one channel's W̃ as the blocks of its lower triangle. A product costs
// 2(ov)² in place of the factor's 4·rank·o²v.
type storedExchange[E linalg.Float] struct {
	occupied, virtual int
	spaces            *workspaces[E]
	// Panel i stacks the blocks W̃(i·, j·) for j ≤ i. The panels are separate arrays, so
	// that they can take the place of what earlier stages have freed.
	panels []linalg.Mat[E]
}

// storeLimit is the most pairs of a channel for which W̃ is stored, however much memory there is. It then takes 3 GiB in float32.
const storeLimit = 40000

func newStoredExchange[E linalg.Float](ctx context.Context, from *exchangeTerm[E]) (*storedExchange[E], error) {
	factor, err := from.factor.Load()
	if err != nil {
		return nil, err
	}
	o, v := from.occupied, from.virtual
	t := &storedExchange[E]{o, v, from.spaces, make([]linalg.Mat[E], o)}
	return t, par.ForContext(ctx, o, func(_, k int) {
		i := o - 1 - k // the longest first
		t.panels[i] = linalg.Fresh[E]((i+1)*v, v)
		linalg.GemmSerial(linalg.T, linalg.N, 1, factor.View(0, 0, factor.Rows, (i+1)*v), factor.View(0, i*v, factor.Rows, v), 0, t.panels[i])
	})
}

func (c costs) storedExchange(form layout) cost {
	factored := c.factoredExchange(form)
	t := cost{buildFlops: factored.buildFlops, building: factored.held}
	for _, b := range c.pairs {
		n := float64(b.Len())
		t.held += c.element * n * (n + float64(b.Particles)) / 2
		t.buildFlops += float64(c.exchangeRank) * n * n
		t.productFlops += 2 * n * n
		t.working = max(t.working, c.element*c.passElements()*(1+min(c.workers, float64(b.Holes))))
	}
	return t
}

// block returns W̃(i·, j·), for j ≤ i.
func (t *storedExchange[E]) block(i, j int) linalg.Mat[E] {
	return t.panels[i].RowRange(j*t.virtual, (j+1)*t.virtual)
}

func (t *storedExchange[E]) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	part := func(m linalg.Mat[E], i int) linalg.Mat[E] { return m.View(0, i*t.virtual, m.Rows, t.virtual) }
	return t.spaces.inPasses(x, y, func(w *workspace[E], x, y matrix.Dense) error {
		in, sums := w.stacked(x, x.Cols), w.newSums(y.Rows, y.Cols)
		err := sums.add(ctx, t.occupied, func(_, k int, sum linalg.Mat[E]) {
			i := t.occupied - 1 - k
			for j := range i + 1 {
				block := t.block(i, j)
				linalg.GemmSerial(linalg.N, linalg.N, 1, part(in, i), block, 1, part(sum, j))
				if j < i {
					linalg.GemmSerial(linalg.N, linalg.T, 1, part(in, j), block, 1, part(sum, i))
				}
			}
		})
		sums.addTo(alpha, y)
		return err
	})
}

func (t *storedExchange[E]) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	all := couplesByReach(splitRuns(pairs, t.virtual))
	return par.ForContext(ctx, len(all), func(_, k int) {
		addBlock(all[k], alpha, t.block(all[k][0].occupied, all[k][1].occupied), out)
	})
}
