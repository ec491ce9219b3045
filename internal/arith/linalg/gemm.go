package linalg

import "gridbse/matrix"

// Gemm sets c = alpha·op(a)·op(b) + beta·c on all threads. With beta = 0, c is not read.
func Gemm(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	parallel().gemm(ta, tb, alpha, a, b, beta, c)
}

// GemmSerial is Gemm on the calling thread, for use inside a parallel loop.
func GemmSerial(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	serial().gemm(ta, tb, alpha, a, b, beta, c)
}

// Mul returns op(a)·op(b) in a new matrix.
func Mul(ta, tb Op, a, b matrix.Dense) matrix.Dense {
	rows, _ := ta.shape(a)
	_, cols := tb.shape(b)
	c := matrix.New(rows, cols)
	Gemm(ta, tb, 1, a, b, 0, c)
	return c
}

// Syrk sets the lower triangle of c to alpha·op(a)·op(a)ᵀ + beta·c, and leaves the rest untouched.
func Syrk(t Op, alpha float64, a matrix.Dense, beta float64, c matrix.Dense) {
	parallel().gemmLower(t, !t, alpha, a, a, beta, c)
}

// SyrkSerial is Syrk on the calling thread.
func SyrkSerial(t Op, alpha float64, a matrix.Dense, beta float64, c matrix.Dense) {
	serial().gemmLower(t, !t, alpha, a, a, beta, c)
}

// GemmLower is Gemm for a square c of which only the lower triangle is computed and touched.
func GemmLower(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	parallel().gemmLower(ta, tb, alpha, a, b, beta, c)
}

// product is the task c = alpha·op(a)·op(b) + beta·c. If lower is set, it
// covers only the elements (i, j) with j ≤ i + diagonal.
type product struct {
	ta, tb      Op
	lower       bool
	diagonal    int
	alpha, beta float64
	a, b, c     matrix.Dense
}

func (p *product) size() (m, n, k int) {
	m, k = p.ta.shape(p.a)
	return m, p.c.Cols, k
}

// part returns the task for the m × n block of c at (i, j), and k terms from term l.
func (p *product) part(i, j, l, m, n, k int) product {
	q := *p
	q.a, q.b, q.c = p.ta.view(p.a, i, l, m, k), p.tb.view(p.b, l, j, k, n), p.c.View(i, j, m, n)
	q.diagonal += i - j
	return q
}

// row returns the elements of row i of c that p covers.
func (p *product) row(i int) []float64 {
	if p.lower {
		return p.c.Row(i)[:max(0, min(p.c.Cols, i+p.diagonal+1))]
	}
	return p.c.Row(i)
}

// applyBeta multiplies c by beta.
func (e engine) applyBeta(p *product) {
	for i := 0; i < p.c.Rows && p.beta != 1; i++ {
		if row := p.row(i); p.beta == 0 {
			clear(row)
		} else {
			e.scale(p.beta, row)
		}
	}
}

func (e engine) gemm(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	e.multiply(&product{ta: ta, tb: tb, alpha: alpha, beta: beta, a: a, b: b, c: c})
}

func (e engine) gemmLower(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	mustFit(c.Rows == c.Cols)
	e.multiply(&product{ta: ta, tb: tb, lower: true, alpha: alpha, beta: beta, a: a, b: b, c: c})
}

// multiply checks a product, and runs it on as many threads as pay.
func (e engine) multiply(p *product) {
	m, n, k := p.size()
	rows, cols := p.tb.shape(p.b)
	mustFit(m == p.c.Rows && k == rows && n == cols)
	mustHold(p.a)
	mustHold(p.b)
	mustHold(p.c)
	if e.workers > 1 {
		// The added sizes stand for the cost of reading the operands.
		flops := 2 * float64(m+12) * float64(n+12) * float64(k+12)
		if p.lower {
			flops /= 2
		}
		if e = e.limit(flops); e.workers > 1 {
			e.share(*p, flops)
			return
		}
	}
	e.run(p)
}

// share cuts a product into tasks that each pack for themselves, so that threads meet only at the end.
func (e engine) share(p product, flops float64) {
	const taskFlops, smallResult = 3e8, 1 << 17
	m, n, k := p.size()
	tasks := e.workers * max(1, int(min(4, flops/taskFlops/float64(e.workers))))
	switch {
	case m*n <= smallResult && k >= 2*max(m, n) && k >= 64*tasks:
		e.shareTerms(p, tasks)
	case p.lower:
		e.each(tasks, func(t int) {
			lo, hi := splitTriangle(m, panelRows, tasks, t)
			q := p.part(lo, 0, 0, hi-lo, hi, k)
			e.run(&q)
		})
	default:
		down := 1 // each cut across the rows reads b again, each cut down the columns a
		for d := 2; d <= tasks; d++ {
			if tasks%d == 0 && 2*d*n+tasks/d*m < 2*down*n+tasks/down*m {
				down = d
			}
		}
		e.each(tasks, func(t int) {
			top, bottom := split(m, panelRows, down, t%down)
			left, right := split(n, e.stripWidth(), tasks/down, t/down)
			q := p.part(top, left, 0, bottom-top, right-left, k)
			e.run(&q)
		})
	}
}

// shareTerms cuts a long sum with a small result, and adds the partial sums in a fixed order.
func (e engine) shareTerms(p product, tasks int) {
	m, n, k := p.size()
	s := borrow()
	defer s.release()
	sums := s.matrix((tasks-1)*m, n)
	e.each(tasks, func(t int) {
		lo, hi := split(k, lineLength, tasks, t)
		q := p.part(0, 0, lo, m, n, hi-lo)
		if t > 0 {
			q.beta, q.c = 0, sums.RowRange((t-1)*m, t*m)
		}
		e.run(&q)
	})
	for i := range sums.Rows {
		row := p.row(i % m)
		e.axpy(1, sums.Row(i)[:len(row)], row)
	}
}
