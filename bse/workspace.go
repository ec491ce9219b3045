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
type scratch[E linalg.Float] [][]E

func newScratch[E linalg.Float]() scratch[E] { return make(scratch[E], par.Workers()) }

// get returns buffer k as a compact matrix with arbitrary elements.
func (s scratch[E]) get(k, rows, cols int) linalg.Mat[E] {
	if len(s[k]) < rows*cols {
		s[k] = pages.UntouchedOf[E](rows * cols)
	}
	return linalg.Wrap(rows, cols, s[k])
}

// workspace is the memory of one product with W̄ or W̃.
type workspace[E linalg.Float] struct {
	shared              scratch[E] // two buffers
	sums, first, second scratch[E] // for each thread
}

// workspaces recycles the workspaces of an Operator from product to product.
type workspaces[E linalg.Float] struct{ pool sync.Pool }

// passVectors is the most vectors in one pass over a term. More would take memory in each thread, and save no time.
const passVectors = 48

// inPasses calls pass with a workspace for even groups of the rows of x and y.
func (p *workspaces[E]) inPasses(x, y matrix.Dense, pass func(w *workspace[E], x, y matrix.Dense) error) error {
	w, ok := p.pool.Get().(*workspace[E])
	if !ok || len(w.sums) != par.Workers() {
		w = &workspace[E]{shared: make(scratch[E], 2), sums: newScratch[E](), first: newScratch[E](), second: newScratch[E]()}
	}
	defer p.pool.Put(w)
	passes := ceilDiv(x.Rows, passVectors)
	for k := range passes {
		lo, hi := k*x.Rows/passes, (k+1)*x.Rows/passes
		if err := pass(w, x.RowRange(lo, hi), y.RowRange(lo, hi)); err != nil {
			return err
		}
	}
	return nil
}

// stacked returns a copy of x with each row folded into rows of the given length.
func (w *workspace[E]) stacked(x matrix.Dense, length int) linalg.Mat[E] {
	compact := w.shared.get(0, x.Rows, x.Cols)
	linalg.Convert(compact, x)
	return linalg.Wrap(x.Rows*x.Cols/length, length, compact.Data)
}

// partialSums adds up summands of one shape. Each thread has a compact sum of its own.
type partialSums[E linalg.Float] struct {
	parts      scratch[E]
	rows, cols int
	begun      int // the number of parts in use
}

func (w *workspace[E]) newSums(rows, cols int) *partialSums[E] {
	return &partialSums[E]{parts: w.sums, rows: rows, cols: cols}
}

// add calls body to add summand k to a sum, for each k below count. The summands are dealt out
// back and forth, which evens out a trend in their cost and gives the same rounding in every run.
func (s *partialSums[E]) add(ctx context.Context, count int, body func(worker, k int, sum linalg.Mat[E])) error {
	workers := min(len(s.parts), count)
	par.For(workers, func(_, worker int) {
		sum := s.parts.get(worker, s.rows, s.cols)
		if worker >= s.begun {
			sum.Zero()
		}
		for k := 0; k < count && ctx.Err() == nil; k++ {
			if seat := k % (2 * workers); min(seat, 2*workers-1-seat) == worker {
				body(worker, k, sum)
			}
		}
	})
	s.begun = max(s.begun, workers)
	return ctx.Err()
}

// total returns the sum of all summands. It lies in the workspace.
func (s *partialSums[E]) total() linalg.Mat[E] {
	const piece = 4096 // elements in a task
	total := s.parts.get(0, s.rows, s.cols)
	if s.begun == 0 {
		total.Zero()
	}
	par.For(ceilDiv(len(total.Data), piece), func(_, k int) {
		lo, hi := k*piece, min((k+1)*piece, len(total.Data))
		for worker := 1; worker < s.begun; worker++ {
			linalg.Axpy(1, s.parts[worker][lo:hi], total.Data[lo:hi])
		}
	})
	return total
}

// addTo adds alpha times the total to y, which has its shape.
func (s *partialSums[E]) addTo(alpha float64, y matrix.Dense) {
	total := s.total()
	par.For(y.Rows, func(_, r int) {
		linalg.Scale(alpha, total.Row(r))
		linalg.Accumulate(y.Row(r), total.Row(r))
	})
}

// passElements is the size of one pass's vectors in the widest channel: of a shared buffer, or of a thread's sum.
func (c costs) passElements() float64 {
	widest := 0
	for _, b := range c.pairs {
		widest = max(widest, b.Len())
	}
	return float64(min(c.batch, passVectors)) * float64(widest)
}

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }
