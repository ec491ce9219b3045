package hf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gridbse/internal/solver/davidson"
	"gridbse/matrix"
)

const (
	// searchProducts limits Davidson's method, for each mode that it follows.
	searchProducts = 60
	// softModes is the most modes of the screen that are followed over all rotations.
	softModes = 4
)

// softCurvature returns the curvature, in hartree, below which a mode of the screen may be
// a way down: over twice the most that leaving out orbitals and vectors was seen to add.
func softCurvature(exchange float64) float64 { return 0.01 + 0.04*exchange }

// fromAfar reports whether a mode has settled that began at random. Its residual must be
// a small share of its curvature, so that a lower mode has had the time to show.
func fromAfar(value, residual float64) bool { return residual < 0.03*math.Abs(value) }

// fromNear reports whether a mode has settled that began as one of the screen. Its residual
// lies along stiff rotations, which can lower it by no more than a third.
func fromNear(value, residual float64) bool {
	return residual*residual/leastStiffness < math.Abs(value)/3
}

// search follows the lowest modes of the Hessian from a start, and records a curvature below −margin.
func (v *verdict) search(ctx context.Context, h *hessian, start matrix.Dense, settled func(value, residual float64) bool, margin float64) error {
	modes, err := davidson.Lowest(davidson.Problem{
		Apply:    func(x, image []float64) error { return h.apply(ctx, x, image) },
		Diagonal: stiffness(h.gaps), Products: searchProducts * start.Rows,
		Settled: func(value, residual float64) bool { return residual < margin || settled(value, residual) },
	}, start)
	switch {
	case err != nil:
		return err
	case modes.Values[0] < -margin:
		v.downhill = modes.Vectors.Row(0)
	case !modes.Settled:
		v.stability = Undecided
	}
	return nil
}

// soft returns the screen's modes of low curvature, as rows.
func (m *screen) soft(ctx context.Context) (matrix.Dense, error) {
	limit := softCurvature(m.exchange)
	lowest := func(count int) (davidson.Modes, error) {
		return davidson.Lowest(davidson.Problem{
			Apply:    func(x, image []float64) error { m.apply(x, image); return ctx.Err() },
			Diagonal: stiffness(m.gaps), Products: searchProducts * count,
			Settled: func(value, residual float64) bool { return fromAfar(max(math.Abs(value), limit), residual) },
		}, randomStart(m.gaps, count))
	}
	modes, err := lowest(1)
	if err != nil || modes.Settled && modes.Values[0] >= limit {
		return matrix.Dense{Cols: len(m.gaps)}, err
	}
	if modes, err = lowest(softModes); err != nil {
		return matrix.Dense{}, err
	}
	count, _ := slices.BinarySearch(modes.Values, limit)
	return modes.Vectors.RowRange(0, max(count, 1)), nil
}

// randomStart returns seeded rotations that favour the small gaps, and lack no symmetry.
func randomStart(gaps []float64, count int) matrix.Dense {
	start, diagonal, random := matrix.New(count, len(gaps)), stiffness(gaps), rand.New(rand.NewPCG(1, 2))
	for x := range start.Data {
		start.Data[x] = random.NormFloat64() / math.Pow(diagonal[x%len(gaps)], 3)
	}
	return start
}
