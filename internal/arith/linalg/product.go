package linalg

// product is a task whose operands all have one precision.
type product[E Float] struct {
	ta, tb      Op
	lower       bool
	diagonal    int
	alpha, beta E
	a, b, c     Mat[E]
}

func (p *product[E]) size() (m, n, k int) {
	m, k = p.ta.order(p.a.Rows, p.a.Cols)
	return m, p.c.Cols, k
}

func (p *product[E]) mustFit() {
	m, n, k := p.size()
	rows, cols := p.tb.order(p.b.Rows, p.b.Cols)
	mustFit(m == p.c.Rows && k == rows && n == cols)
	p.a.mustHold()
	p.b.mustHold()
	p.c.mustHold()
}

// applyBeta multiplies the elements of c that p covers by beta.
func (e kernels[E]) applyBeta(p *product[E]) {
	for i := 0; i < p.c.Rows && p.beta != 1; i++ {
		row := p.c.Row(i)
		if p.lower {
			row = row[:max(0, min(len(row), i+p.diagonal+1))]
		}
		if p.beta == 0 {
			clear(row)
		} else {
			e.scale(p.beta, row)
		}
	}
}

// run computes a product on the calling thread.
func (e kernels[E]) run(p *product[E]) {
	m, n, k := p.size()
	switch {
	case m == 0 || n == 0:
	case k == 0 || p.alpha == 0:
		e.applyBeta(p)
	case m == 1 && bool(p.tb) && k >= 64 && (!bool(p.ta) || p.a.Stride == 1) && !p.lower:
		e.applyBeta(p)
		for j := range n {
			p.c.Data[j] += p.alpha * e.dot(p.a.Data[:k], p.b.Row(j))
		}
	case n == 1 && !bool(p.ta) && k >= 64 && (bool(p.tb) || p.b.Stride == 1) && !p.lower:
		e.applyBeta(p)
		for i := range m {
			p.c.Data[i*p.c.Stride] += p.alpha * e.dot(p.a.Row(i), p.b.Data[:k])
		}
	case !p.lower && e.cost(n, m, k, !p.ta)+float64(m*n)+150 < e.cost(m, n, k, p.tb):
		e.runTransposed(p)
	default:
		e.runUpright(p)
	}
}

// runUpright computes a product without exchanging its operands.
func (e kernels[E]) runUpright(p *product[E]) {
	m, n, k := p.size()
	if m <= skinnyRows && n > 32 && n*k >= 4096 && !bool(p.tb) && !p.lower {
		e.runSkinny(p)
	} else {
		e.runBlocked(p)
	}
}

// cost estimates the cycles of runBlocked, which has to transpose b if tb is set.
func (e kernels[E]) cost(m, n, k int, tb Op) float64 {
	lanes := e.lanes()
	perTerm := float64(max(m, 3)) * (float64(ceilDiv(n, lanes))/2 + 0.2)
	if tb {
		perTerm += float64(n*Size[E]()) / 8
	}
	return perTerm * float64(k)
}

// runTransposed computes cᵀ = op(b)ᵀ·op(a)ᵀ, so that b is the operand that is read in place.
func (e kernels[E]) runTransposed(p *product[E]) {
	m, n, k := p.size()
	s := borrow()
	const side = 768
	for i := 0; i < m; i += side {
		for j := 0; j < n; j += side {
			part := p.c.View(i, j, min(side, m-i), min(side, n-j))
			a, b := view(p.ta, p.a, i, 0, part.Rows, k), view(p.tb, p.b, 0, j, k, part.Cols)
			c := padded[E](s, part.Cols, part.Rows)
			if p.beta != 0 {
				e.transposeBlock(c, part)
			}
			e.runUpright(&product[E]{ta: !p.tb, tb: !p.ta, alpha: p.alpha, beta: p.beta, a: b, b: a, c: c})
			e.transposeBlock(part, c)
		}
	}
	s.release()
}
