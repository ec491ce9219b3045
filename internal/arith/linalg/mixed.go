package linalg

// A product converts an operand of another precision a tile at a time. An element
// then serves some hundred multiplications, and the tiles stay in the caches.
const (
	tileTerms = 512 // also the longest sum in float32 that goes into a c of float64
	tileSide  = 384
)

// runMixed computes a task on the calling thread, with arithmetic in E.
func (e kernels[E]) runMixed(p *task) {
	if is[E](&p.a) && is[E](&p.b) && is[E](&p.c) {
		e.runOn(p, p.beta, typed[E](&p.a), typed[E](&p.b), typed[E](&p.c))
		return
	}
	m, n, k := p.size()
	// A tile of few rows can be wide, and one of few columns tall.
	rows, cols := tileSide, tileSide
	if is[E](&p.a) {
		rows *= max(1, min(8, tileSide/max(n, 1)))
	}
	if is[E](&p.b) {
		cols *= max(1, min(8, tileSide/max(m, 1)))
	}
	var spare [3]*scratch
	for i := range spare {
		spare[i] = borrow()
		defer spare[i].release()
	}
	for i := 0; i < m; i += rows {
		for j := 0; j < n; j += cols {
			if q := p.part(i, j, 0, min(rows, m-i), min(cols, n-j), k); q.covered(q.c.rows-1) > 0 {
				e.runTile(&q, &spare)
			}
		}
	}
}

// runTile computes one tile of c.
func (e kernels[E]) runTile(p *task, spare *[3]*scratch) {
	m, n, k := p.size()
	var c Mat[E]
	if is[E](&p.c) {
		c = typed[E](&p.c)
	} else {
		c = padded[E](spare[2], m, n)
	}
	// A c of float32 is rounded once, at the end. One of float64 takes each tile of terms as it comes.
	rounded, summed := !is[E](&p.c) && p.c.single, !is[E](&p.c) && !p.c.single
	for i := 0; i < m && rounded && p.beta != 0; i++ {
		convert(e.level, c.Row(i), typed[float32](&p.c).Row(i)[:p.covered(i)])
	}
	for l, beta := 0, p.beta; l == 0 || l < k; l, beta = l+tileTerms, 1 {
		q := p.part(0, 0, l, m, n, min(tileTerms, k-l))
		a, b := e.converted(&q.a, spare[0]), e.converted(&q.b, spare[1])
		if !summed {
			e.runOn(&q, beta, a, b, c)
			continue
		}
		e.runOn(&q, 0, a, b, c)
		for i := range m {
			row := typed[float64](&p.c).Row(i)[:p.covered(i)]
			accumulate(e.level, beta, row, same[float32](c.Row(i))[:len(row)])
		}
	}
	for i := 0; i < m && rounded; i++ {
		convert(e.level, typed[float32](&p.c).Row(i), c.Row(i)[:p.covered(i)])
	}
}

// runOn computes a task on matrices that stand for its operands.
func (e kernels[E]) runOn(p *task, beta float64, a, b, c Mat[E]) {
	e.run(&product[E]{p.ta, p.tb, p.lower, p.diagonal, E(p.alpha), E(beta), a, b, c})
}

// converted returns o if its elements are of type E, and otherwise a copy in s.
func (e kernels[E]) converted(o *operand, s *scratch) Mat[E] {
	if is[E](o) {
		return typed[E](o)
	}
	m := padded[E](s, o.rows, o.cols)
	convertBlock(e.level, operandOf(m), *o)
	return m
}
