package linalg

// Term names a row of each factor of a product.
type Term struct{ A, B int32 }

// MulListed sets c = Σ a(t.A, ·)ᵀ·b(t.B, ·) over the terms t, on the calling thread. It is aᵀ·b for
// some rows of each, without gathering them. The listed rows of b should fit the second-level cache.
func MulListed[E Float](a, b Mat[E], terms []Term, c Mat[E]) {
	kernels[E]{best}.mulListed(a, b, terms, c)
}

func (e kernels[E]) mulListed(a, b Mat[E], terms []Term, c Mat[E]) {
	mustHold(a)
	mustHold(b)
	mustHold(c)
	fit := c.Rows == a.Cols && c.Cols == b.Cols
	for _, t := range terms {
		fit = fit && uint(t.A) < uint(a.Rows) && uint(t.B) < uint(b.Rows)
	}
	mustFit(fit)
	if len(terms) == 0 || c.Rows == 0 || c.Cols == 0 {
		c.Zero()
		return
	}
	if !e.readsLists() {
		e.mulGathered(a, b, terms, c)
		return
	}
	t := panel[E]{b: b.Data, n: c.Cols, k: len(terms), aCol: a.Stride, bRow: b.Stride, bStrip: e.stripWidth(), cRow: c.Stride, alpha: 1}
	for i, panels := 0, ceilDiv(c.Rows, panelRows); i < panels; i++ {
		lo, hi := split(c.Rows, 1, panels, i)
		t.m, t.a, t.c = hi-lo, a.Data[lo:], c.Data[lo*c.Stride:]
		e.multiplyListed(&t, terms)
	}
}

// mulGathered is mulListed on copies of the rows.
func (e kernels[E]) mulGathered(a, b Mat[E], terms []Term, c Mat[E]) {
	s := borrow()
	defer s.release()
	rows := padded[E](s, len(terms), b.Cols+a.Cols)
	for l, t := range terms {
		copy(rows.Row(l), b.Row(int(t.B)))
		copy(rows.Row(l)[b.Cols:], a.Row(int(t.A)))
	}
	e.run(&product[E]{ta: T, alpha: 1, a: rows.View(0, b.Cols, rows.Rows, a.Cols), b: rows.View(0, 0, rows.Rows, b.Cols), c: c})
}
