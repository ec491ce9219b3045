package linalg

import (
	"runtime"
	"unsafe"
)

// Term names a row of each factor of a product.
type Term struct {
	_    [0]int64 // the kernels find the start of a term by rounding its address
	A, B int32
}

const termBytes = int(unsafe.Sizeof(Term{}))

// List is the terms of a sum, checked once for all the products that use it.
type List struct {
	terms        []Term
	rowsA, rowsB int // that the factors must have
}

// NewList takes over some terms.
func NewList(terms []Term) List {
	l := List{terms: terms}
	for _, t := range terms {
		mustFit(t.A >= 0 && t.B >= 0)
		l.rowsA, l.rowsB = max(l.rowsA, int(t.A)+1), max(l.rowsB, int(t.B)+1)
	}
	return l
}

// Terms returns the terms, which must not be changed.
func (l List) Terms() []Term { return l.terms }

// MulListed sets c = Σ a(t.A, ·)ᵀ·b(t.B, ·) over the terms t of a list, on the calling thread. It is aᵀ·b for
// some rows of each, without gathering them. The listed rows of b should fit the second-level cache.
// Meanwhile it fetches those of the next list, which may be empty.
func MulListed[E Float](a, b Mat[E], list, next List, c Mat[E]) {
	kernels[E]{best}.mulListed(a, b, list, next, c)
}

func (e kernels[E]) mulListed(a, b Mat[E], list, next List, c Mat[E]) {
	mustHold(a)
	mustHold(b)
	mustHold(c)
	mustFit(c.Rows == a.Cols && c.Cols == b.Cols && list.rowsA <= a.Rows && list.rowsB <= b.Rows)
	terms, later := list.terms, next.terms
	if len(terms) == 0 || c.Rows == 0 || c.Cols == 0 {
		c.Zero()
		return
	}
	if !e.readsLists() {
		e.mulGathered(a, b, terms, c)
		return
	}
	if len(later) == 0 {
		later = terms
	}
	t := panel[E]{b: b.Data, n: c.Cols, k: len(terms), aCol: a.Stride, bRow: b.Stride, bStrip: e.stripWidth(), cRow: c.Stride, alpha: 1}
	for i, panels := 0, ceilDiv(c.Rows, panelRows); i < panels; i++ {
		lo, hi := split(c.Rows, 1, panels, i)
		t.m, t.a, t.c = hi-lo, a.Data[lo:], c.Data[lo*c.Stride:]
		// Each panel fetches its share, and never reads past the end of the list.
		whole := termBytes * len(later)
		t.aheadStep = min(ceilDiv(whole, panels*t.k), whole/t.k)
		t.ahead = uintptr(unsafe.Pointer(&later[0])) + uintptr(min(i*whole/panels, whole-max(1, t.aheadStep*t.k)))
		e.multiplyListed(&t, terms)
	}
	runtime.KeepAlive(later)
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
