package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/screening"
	"gridbse/matrix"
)

// screenInteraction returns the dielectric matrix of W̄, and sets the screen of W̃.
func (t *interactionBuilder[E]) screenInteraction(ctx context.Context) (screening.Dielectric, error) {
	if t.coupling.direct == 0 && t.opts.TDA {
		return screening.Dielectric{}, nil
	}
	pi, err := screening.Polarizability(ctx, t.v.factor, t.screeningGaps)
	if err == nil && !t.opts.TDA {
		var screen matrix.Dense
		screen, err = screening.ShortScreen[E](ctx, pi, t.coupling.exchange, t.tolerance.exchange)
		t.screen, t.costs.exchangeRank = linalg.As[E](screen), screen.Rows
	}
	if err != nil {
		return screening.Dielectric{}, err
	}
	return screening.NewDielectric(pi, t.coupling.direct)
}

func (c costs) screening(form layout) cost {
	rank := float64(c.rank)
	kept := c.transformBytes(c.pairs[0].Holes, 0, c.place(false)) // the memory of the batches
	return cost{building: kept + screening.Bytes(c.rank, c.pairs.Len(), c.place(form.factorsOnDisk)), buildFlops: rank * rank * float64(c.pairs.Len())}
}

// dielectricBytes is the memory of the dielectric matrix and the screen, which live until the terms are built.
func (c costs) dielectricBytes() float64 {
	return float64(c.rank) * (double*float64(c.rank) + c.element*float64(c.exchangeRank))
}
