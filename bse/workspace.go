package bse

import (
	"context"
	"sync"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// scratch is a set of buffers, most often one for each thread.
type scratch [][]float64

func newScratch() scratch { return make(scratch, par.Workers()) }

// get returns buffer k as a compact matrix with arbitrary elements.
func (s scratch) get(k, rows, cols int) matrix.Dense {
	if len(s[k]) < rows*cols {
		s[k] = pages.Untouched(rows * cols)
	}
	return matrix.Wrap(rows, cols, s[k])
}

// workspace is the memory of one product with W̄ or W̃.
type workspace struct {
	shared              scratch // two buffers
	sums, first, second scratch // for each thread
}

// workspaces recycles the workspaces of an Operator from product to product.
type workspaces struct{ pool sync.Pool }

func (p *workspaces) take() *workspace {
	if w, ok := p.pool.Get().(*workspace); ok && len(w.sums) == par.Workers() {
		return w
	}
	return &workspace{shared: make(scratch, 2), sums: newScratch(), first: newScratch(), second: newScratch()}
}

func (p *workspaces) release(w *workspace) { p.pool.Put(w) }

// stacked returns a copy of x with each row folded into rows of the given length.
func (w *workspace) stacked(x matrix.Dense, length int) matrix.Dense {
	compact := w.shared.get(0, x.Rows, x.Cols)
	compact.CopyFrom(x)
	return matrix.Wrap(x.Rows*x.Cols/length, length, compact.Data)
}

// accumulate sets y to alpha·Σₖ + beta·y, for k below count and a beta of 0 or 1.
// The body adds the k-th summand to a compact matrix of the shape of y, of which
// each thread has its own. The summands are dealt out back and forth, which evens
// out a trend in their cost and gives the same rounding in every run.
func (w *workspace) accumulate(ctx context.Context, count int, alpha, beta float64, y matrix.Dense, body func(worker, k int, sum matrix.Dense)) error {
	workers := min(len(w.sums), count)
	par.For(workers, func(_, worker int) {
		sum := w.sums.get(worker, y.Rows, y.Cols)
		sum.Zero()
		for k := 0; k < count && ctx.Err() == nil; k++ {
			if seat := k % (2 * workers); min(seat, 2*workers-1-seat) == worker {
				body(worker, k, sum)
			}
		}
	})
	par.For(y.Rows, func(_, r int) {
		if beta == 0 {
			clear(y.Row(r))
		}
		for worker := range workers {
			linalg.Axpy(alpha, w.sums.get(worker, y.Rows, y.Cols).Row(r), y.Row(r))
		}
	})
	return ctx.Err()
}
