package linalg

// task is c = alpha·op(a)·op(b) + beta·c, in any mix of precisions. If lower is set,
// it covers only the elements (i, j) with j ≤ i + diagonal.
type task struct {
	ta, tb      Op
	lower       bool
	double      bool // the arithmetic is float64 even if an operand is not
	diagonal    int
	alpha, beta float64
	a, b, c     operand
}

func (p *task) size() (m, n, k int) {
	m, k = p.a.shape(p.ta)
	return m, p.c.cols, k
}

// single reports whether the arithmetic is float32.
func (p *task) single() bool { return !p.double && (p.a.single || p.b.single) }

// part returns the task for the m × n block of c at (i, j), and k terms from term l.
func (p *task) part(i, j, l, m, n, k int) task {
	q := *p
	q.a, q.b, q.c = p.a.view(p.ta, i, l, m, k), p.b.view(p.tb, l, j, k, n), p.c.view(N, i, j, m, n)
	q.diagonal += i - j
	return q
}

// covered returns the number of elements in row i of c that p covers.
func (p *task) covered(i int) int {
	if p.lower {
		return max(0, min(p.c.cols, i+p.diagonal+1))
	}
	return p.c.cols
}

// multiply checks a task, and runs it on as many threads as pay.
func (e engine) multiply(p *task) {
	m, n, k := p.size()
	rows, cols := p.b.shape(p.tb)
	mustFit(m == p.c.rows && k == rows && n == cols && (m == n || !p.lower))
	if e.workers > 1 {
		// The added sizes stand for the cost of reading the operands.
		flops := 2 * float64(m+12) * float64(n+12) * float64(k+12)
		if p.lower {
			flops /= 2
		}
		if p.single() {
			flops /= 2
		}
		if e = e.limit(flops); e.workers > 1 {
			e.share(*p, flops)
			return
		}
	}
	e.perform(p)
}

// perform runs a task on the calling thread.
func (e engine) perform(p *task) {
	if p.single() {
		e.single().runMixed(p)
	} else {
		e.runMixed(p)
	}
}
