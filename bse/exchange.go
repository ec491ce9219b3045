package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/screening"
	"gridbse/matrix"
)

// exchangeTerm is W̃(ia, jb) = Σᵣ factor(r, ib)·factor(r, ja).
type exchangeTerm struct {
	occupied, virtual int
	spaces            *workspaces
	factor            matrix.Dense // rank × pairs, compact
	// panels, if not nil, replaces the factor. Panel i stacks the blocks W̃(i·, j·) for j ≤ i.
	panels []matrix.Dense
}

// screenedFactor returns a short factor of the screened interaction between the
// pairs, from their Cholesky vectors and the polarisability pi.
func screenedFactor(ctx context.Context, vectors, pi matrix.Dense, s, tolerance float64) (matrix.Dense, error) {
	q, err := screening.Basis(ctx, pi, tolerance)
	if err != nil {
		return matrix.Dense{}, err
	}
	if s != 0 {
		root, err := dielectricRoot(linalg.Mul(linalg.N, linalg.T, linalg.Mul(linalg.N, linalg.N, q, pi), q), s)
		if err != nil {
			return matrix.Dense{}, err
		}
		linalg.SolveLeft(linalg.N, root, q)
	}
	const chunk = 4096
	factor := matrix.New(q.Rows, vectors.Cols)
	for lo := 0; lo < vectors.Cols && ctx.Err() == nil; lo += chunk {
		width := min(chunk, vectors.Cols-lo)
		linalg.Gemm(linalg.N, linalg.N, 1, q, vectors.View(0, lo, vectors.Rows, width), 0, factor.View(0, lo, q.Rows, width))
	}
	return factor, ctx.Err()
}

// columns returns the factor's columns for occupied orbital i and the first count virtual ones.
func (t *exchangeTerm) columns(i, count int) matrix.Dense {
	return t.factor.View(0, i*t.virtual, t.factor.Rows, count)
}

// store trades the factor for the blocks, after which a product costs 2(ov)² in
// place of 4·rank·o²v. The panels are separate arrays, so that they can take the
// place of what earlier stages have freed.
func (t *exchangeTerm) store(ctx context.Context) error {
	v := t.virtual
	t.panels = make([]matrix.Dense, t.occupied)
	err := par.ForContext(ctx, t.occupied, func(_, k int) {
		i := t.occupied - 1 - k // the longest first
		t.panels[i] = matrix.New((i+1)*v, v)
		linalg.GemmSerial(linalg.T, linalg.N, 1, t.columns(0, (i+1)*v), t.columns(i, v), 0, t.panels[i])
	})
	t.factor = matrix.Dense{}
	return err
}

// block returns the stored W̃(i·, j·), for j ≤ i.
func (t *exchangeTerm) block(i, j int) matrix.Dense {
	return t.panels[i].RowRange(j*t.virtual, (j+1)*t.virtual)
}

func (t *exchangeTerm) apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	w := t.spaces.take()
	defer t.spaces.release(w)
	if t.panels == nil {
		return t.applyFactored(ctx, w, alpha, x, y)
	}
	v := t.virtual
	part := func(m matrix.Dense, i int) matrix.Dense { return m.View(0, i*v, m.Rows, v) }
	return w.accumulate(ctx, t.occupied, alpha, 1, y, func(_, k int, sum matrix.Dense) {
		i := t.occupied - 1 - k
		for j := range i + 1 {
			block := t.block(i, j)
			linalg.GemmSerial(linalg.N, linalg.N, 1, part(x, i), block, 1, part(sum, j))
			if j < i {
				linalg.GemmSerial(linalg.N, linalg.T, 1, part(x, j), block, 1, part(sum, i))
			}
		}
	})
}

// exchangeRows bounds the columns of a thread's buffers in applyFactored, and twice
// it their rows, however many vectors there are.
const exchangeRows = 640

// applyFactored adds Σᵣ (Fᵣ·Xᵀ)·Fᵣ, where Fᵣ and X are a row of the factor and of x as
// occupied × virtual matrices. Several of each go through one matrix product.
func (t *exchangeTerm) applyFactored(ctx context.Context, w *workspace, alpha float64, x, y matrix.Dense) error {
	o, v := t.occupied, t.virtual
	batch := max(1, exchangeRows/o)
	stacked, groups := w.stacked(x, v), (x.Rows+2*batch-1)/(2*batch)
	return w.accumulate(ctx, (t.factor.Rows+batch-1)/batch, alpha, 1, y, func(worker, k int, sum matrix.Dense) {
		count := min(batch, t.factor.Rows-k*batch)
		f := matrix.Wrap(count*o, v, t.factor.Data[k*batch*o*v:])
		for g := range groups {
			lo, hi := g*x.Rows/groups*o, (g+1)*x.Rows/groups*o
			xf, fx := w.first.get(worker, hi-lo, f.Rows), w.second.get(worker, hi-lo, f.Rows)
			linalg.GemmSerial(linalg.N, linalg.T, 1, stacked.RowRange(lo, hi), f, 0, xf)
			for row := 0; row < hi-lo; row += o {
				for r := range count {
					linalg.TransposeSerial(fx.View(row, r*o, o, o), xf.View(row, r*o, o, o))
				}
			}
			linalg.GemmSerial(linalg.N, linalg.N, 1, fx, f, 1, matrix.Wrap(hi-lo, v, sum.Data[lo*v:]))
		}
	})
}

func (t *exchangeTerm) assemble(ctx context.Context, pairs []int) (matrix.Dense, error) {
	out := matrix.New(len(pairs), len(pairs))
	runs := splitRuns(pairs, t.virtual)
	buffers := newScratch()
	err := par.ForContext(ctx, len(runs), func(worker, k int) {
		k = len(runs) - 1 - k
		left := runs[k]
		for _, right := range runs[:k+1] {
			var block matrix.Dense
			if t.panels != nil {
				block = t.block(left.occupied, right.occupied)
			} else {
				block = buffers.get(worker, left.reach(), right.reach())
				linalg.GemmSerial(linalg.T, linalg.N, 1, t.columns(right.occupied, block.Rows), t.columns(left.occupied, block.Cols), 0, block)
			}
			for r, a := range left.virtuals {
				from, to := block.Row(a), out.Row(left.first + r)[right.first:]
				for c, b := range right.virtuals {
					to[c] = from[b]
				}
			}
		}
	})
	linalg.Mirror(out)
	return out, err
}
