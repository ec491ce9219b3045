package window

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

// counter knows how many roots the zone holds. By Sylvester's law of inertia, the
// number below σ is that of the negative eigenvalues of
//
//	S(σ) = (A+B) − σ²(A−B)⁻¹,  or A − σ if B = 0.
//
// It preconditions with S⁻¹ at the centre, which makes the iteration a shift-and-invert one.
type counter struct {
	sum        matrix.Dense
	inverse    matrix.Dense // of A−B; no rows if B = 0
	bounds     Interval
	dim, count int
	centre     float64
	factors    *linalg.Indefinite // of S(centre)
	random     *rand.Rand
}

func newCounter(ctx context.Context, op response.Operator, o Options, random *rand.Rand) (*counter, error) {
	c := &counter{dim: op.Dim(), bounds: o.widened(5 * o.Degeneracy), random: random}
	var err error
	if c.sum, c.inverse, err = response.Submatrices(ctx, op, nil); err != nil {
		return nil, err
	}
	work := matrix.New(op.Dim(), op.Dim())
	if err := invert(ctx, c.inverse, work); err != nil {
		return nil, err
	}
	if err := c.factor(ctx, c.bounds.High, work); err != nil {
		return nil, err
	}
	if c.count = c.factors.Negative; c.count > 0 && c.bounds.Low > 0 {
		if err := c.factor(ctx, c.bounds.Low, work); err != nil {
			return nil, err
		}
		c.count -= c.factors.Negative
	}
	if c.count > maxRoots+maxRoots/20 { // Select has the last word on those at the edges
		return nil, o.tooMany("", c.count)
	}
	if c.count == 0 {
		return c, nil
	}
	diagonal := op.Diagonal()
	clamp := func(x float64) float64 { return min(max(x, slices.Min(diagonal)-0.5), slices.Max(diagonal)+0.5) }
	c.centre = min(max((clamp(o.Low)+clamp(o.High))/2, o.Low), o.High)
	err = c.factor(ctx, c.centre, work)
	c.sum = matrix.Dense{}
	return c, err
}

// invert overwrites A−B with its inverse. It needs work to be zero.
func invert(ctx context.Context, diff, work matrix.Dense) error {
	if diff.Rows == 0 {
		return nil
	}
	if !linalg.Cholesky(diff) {
		return &response.Unstable{Diff: true}
	}
	// With A−B = LLᵀ, the rows of work become those of L⁻ᵀ, which start at the diagonal.
	const strip = 512
	n := diff.Rows
	for lo := 0; lo < n && ctx.Err() == nil; lo += strip {
		part := work.View(lo, lo, min(strip, n-lo), n-lo)
		for i := range part.Rows {
			part.Set(i, i, 1)
		}
		linalg.SolveRight(linalg.T, diff.View(lo, lo, n-lo, n-lo), part)
	}
	for lo := 0; lo < n && ctx.Err() == nil; lo += strip {
		hi := min(lo+strip, n)
		linalg.Gemm(linalg.N, linalg.T, 1, work.View(lo, lo, hi-lo, n-lo), work.View(0, lo, hi, n-lo), 0, diff.View(lo, 0, hi-lo, hi))
	}
	linalg.Mirror(diff)
	return ctx.Err()
}

// factor factors S(shift) in work.
func (c *counter) factor(ctx context.Context, shift float64, work matrix.Dense) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	work.CopyFrom(c.sum)
	for i := range work.Rows {
		if c.inverse.Rows == 0 {
			work.Row(i)[i] -= shift
		} else {
			linalg.Axpy(-shift*shift, c.inverse.Row(i), work.Row(i))
		}
	}
	c.factors, err = linalg.Inertia(work)
	return err
}

func (c *counter) zone() Interval { return c.bounds }

func (c *counter) start() matrix.Dense {
	if c.count == 0 {
		return matrix.Dense{}
	}
	return c.draw(c.count + c.count/3 + 8)
}

// draw returns random vectors that lean towards the roots near the centre.
func (c *counter) draw(count int) matrix.Dense {
	x, y := linalg.Random(c.random, count, c.dim), matrix.Dense{}
	if c.inverse.Rows > 0 {
		y = matrix.New(count, c.dim)
	}
	c.precondition(nil, x, y)
	return linalg.Stack(x, y)
}

// precondition solves (A+B)p − σq = x + y, (A−B)q − σp = x − y, and leaves p + q and p − q.
func (c *counter) precondition(_ []float64, x, y matrix.Dense) {
	if c.inverse.Rows == 0 {
		c.factors.Solve(x)
		return
	}
	mix := func() {
		for k := range x.Rows {
			floats.Add(x.Row(k), y.Row(k))
			floats.AddScaledTo(y.Row(k), x.Row(k), -2, y.Row(k))
		}
	}
	mix()
	q := linalg.Mul(linalg.N, linalg.N, y, c.inverse)
	linalg.Axpy(c.centre, q.Data, x.Data)
	c.factors.Solve(x)
	linalg.Gemm(linalg.N, linalg.N, c.centre, x, c.inverse, 1, q)
	y.CopyFrom(q)
	mix()
}

func (c *counter) review(_ context.Context, found response.Roots, settled bool) (bool, matrix.Dense, error) {
	missing := c.count - len(found.Energies)
	if missing > 0 && settled {
		return false, c.draw(missing + 8), nil
	}
	return missing <= 0, matrix.Dense{}, nil
}
