package linalg

import "math"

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

// share cuts a task into parts that each pack for themselves, so that threads meet only at the end.
func (e engine) share(p task, flops float64) {
	const (
		partFlops   = 3e8
		smallResult = 1 << 17 // elements of c, for two threads, up to which the sum is cut
		mostSums    = 1 << 21 // elements in all partial sums
	)
	m, n, k := p.size()
	parts, width := e.workers*max(1, int(min(4, flops/partFlops/float64(e.workers)))), e.stripWidth()
	if p.single() {
		width *= 2
	}
	switch {
	case m*n <= smallResult && k >= 2*max(m, n) && k >= 64*parts && m*n*parts <= mostSums:
		e.shareTerms(p, parts)
	case p.lower && parts > 8:
		e.shareSquares(p, parts, width)
	case p.lower:
		e.each(parts, func(t int) {
			lo, hi := splitTriangle(m, panelRows, parts, t)
			q := p.part(lo, 0, 0, hi-lo, hi, k)
			e.perform(&q)
		})
	default:
		down := 1 // each cut across the rows reads b again, each cut down the columns a
		for d := 2; d <= parts; d++ {
			if parts%d == 0 && (parts/down > ceilDiv(n, width) || 2*d*n+parts/d*m < 2*down*n+parts/down*m) {
				down = d
			}
		}
		e.each(parts, func(t int) {
			top, bottom := split(m, panelRows, down, t%down)
			left, right := split(n, width, parts/down, t/down)
			q := p.part(top, left, 0, bottom-top, right-left, k)
			e.perform(&q)
		})
	}
}

// shareSquares cuts a triangle into squares, for so many threads that bands of rows would be too thin.
// Those on the diagonal, which are half as much work, come last.
func (e engine) shareSquares(p task, parts, width int) {
	n, _, k := p.size()
	side := roundUp(int(float64(n)/math.Sqrt(6*float64(parts)))+1, width/2)
	count := ceilDiv(n, side)
	e.each(count*(count+1)/2, func(t int) {
		length := 1 // of the diagonal of squares that holds square t
		for ; t >= length; length++ {
			t -= length
		}
		i, j := (count-length+t)*side, t*side
		q := p.part(i, j, 0, min(side, n-i), min(side, n-j), k)
		q.lower = i == j
		e.perform(&q)
	})
}

// shareTerms cuts a long sum with a small result, and adds the partial sums in a fixed order.
func (e engine) shareTerms(p task, parts int) {
	m, n, k := p.size()
	s := borrow()
	defer s.release()
	var sums operand
	if p.c.single {
		sums = operandOf(padded[float32](s, (parts-1)*m, n))
	} else {
		sums = operandOf(padded[float64](s, (parts-1)*m, n))
	}
	e.each(parts, func(t int) {
		lo, hi := split(k, lineLength, parts, t)
		q := p.part(0, 0, lo, m, n, hi-lo)
		if t > 0 {
			q.beta, q.c = 0, sums.view(N, (t-1)*m, 0, m, n)
		}
		e.perform(&q)
	})
	e.limit(moveFlops*float64(parts*m*n)).bands(m, 1, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for r := i; r < sums.rows; r += m {
				if sums.single {
					e.single().axpy(1, typed[float32](&sums).Row(r)[:p.covered(i)], typed[float32](&p.c).Row(i))
				} else {
					e.axpy(1, typed[float64](&sums).Row(r)[:p.covered(i)], typed[float64](&p.c).Row(i))
				}
			}
		}
	})
}
