package linalg

import (
	"gridbse/internal/arith/simd"
)

const (
	panelRows  = 6    // rows of c that the kernel holds in registers
	blockBytes = 2048 // of a row of a in one pass: a panel of a stays in the first-level cache
	blockRows  = 1536 // rows of a transposed a that are packed at once
	skinnyRows = 66   // the most rows of c for which b is streamed, not packed
)

// panel is the kernel's task: c = alpha·a·b + beta·c for m ≤ panelRows rows,
// n columns and k terms. With w the strip width, the elements are
//
//	a[i*aRow + l*aCol],  b[j/w*bStrip + l*bRow + j%w],  c[i*cRow + j].
//
// While it works on strip s it prefetches from s*aheadTile elements past the
// address ahead: one element for each term if aheadStep is zero, and otherwise
// a step of aheadStep bytes for each 32 bytes of a register.
type panel[E Float] = struct {
	a, b, c                                 []E
	m, n, k, aRow, aCol, bRow, bStrip, cRow int
	ahead                                   uintptr
	aheadTile, aheadStep                    int
	alpha, beta                             E
}

// registerBytes returns the size of a vector register, or of two for NEON.
func (e kernels[E]) registerBytes() int {
	if e.level == simd.AVX512 {
		return 64
	}
	return 32
}

// lanes returns the number of elements in registerBytes.
func (e kernels[E]) lanes() int { return e.registerBytes() / Size[E]() }

// stripWidth returns the number of columns of c that the kernel holds in registers.
func (e kernels[E]) stripWidth() int { return e.registerBytes() / 16 * e.lanes() }

// blockCols returns the width of a packed block of b, which takes half of a usual second-level cache.
func (e kernels[E]) blockCols() int {
	if e.level == simd.AVX512 {
		return 256
	}
	return 128
}

// blocking is how runBlocked cuts a product, and what it packs.
type blocking struct {
	rows, cols, terms int
	packA, packB      bool
}

func (e kernels[E]) plan(p *product[E]) blocking {
	cached := 1 << 18 / Size[E]() // elements that the second-level cache holds with ease
	m, n, k := p.size()
	b := blocking{rows: m, cols: n, terms: k}
	// Packing pays once enough panels use it: sooner for a large b, or a stride that crowds few cache sets.
	reuse := 8
	if k*p.b.Stride <= cached && p.b.Stride*Size[E]()%512 != 0 {
		reuse = 24
	}
	b.packB = bool(p.tb) || m > reuse*panelRows
	blockTerms := blockBytes / Size[E]()
	terms, largeA := blockTerms, bool(p.ta) && k*p.a.Stride > 2*cached
	if n <= 32 && !p.ta {
		terms = 2 * cached / roundUp(n, line[E]()) // long runs of a keep the prefetchers ahead
	}
	if b.packA = largeA && n > 64 && m > panelRows; b.packA {
		b.rows = min(m, blockRows)
	} else if largeA && m > 64 {
		terms = 32
	}
	if k > terms {
		b.terms = roundUp(ceilDiv(k, ceilDiv(k, terms)), line[E]())
	}
	if cols := e.blockCols() * max(1, min(4, blockTerms/b.terms)); n > cols {
		b.cols = roundUp(ceilDiv(n, ceilDiv(n, cols)), e.stripWidth())
	}
	return b
}

// runBlocked passes the panels of a over one block of b after another.
func (e kernels[E]) runBlocked(p *product[E]) {
	m, n, k := p.size()
	plan, width := e.plan(p), min(e.stripWidth(), roundUp(n, line[E]()))
	var packedA, packedB []E
	strip, aStride := plan.terms*width+line[E](), paddedStride[E](plan.terms)
	if plan.packA || plan.packB {
		s := borrow()
		defer s.release()
		sizeA, sizeB := 0, ceilDiv(plan.cols, width)*strip
		if plan.packA {
			sizeA = plan.rows * aStride
		}
		packedB = elements[E](s, sizeB+sizeA)
		packedA = packedB[sizeB:]
	}
	t := panel[E]{alpha: p.alpha, cRow: p.c.Stride}
	for i := 0; i < m; i += plan.rows {
		rows := min(plan.rows, m-i)
		for l := 0; l < k; l += plan.terms {
			t.k, t.beta = min(plan.terms, k-l), 1
			if l == 0 {
				t.beta = p.beta
			}
			var a []E
			switch {
			case plan.packA:
				e.transposeBlock(Mat[E]{Rows: rows, Cols: t.k, Data: packedA, Stride: aStride}, p.a.View(l, i, t.k, rows))
				a, t.aRow, t.aCol = packedA, aStride, 1
			case bool(p.ta):
				a, t.aRow, t.aCol = p.a.Data[l*p.a.Stride+i:], 1, p.a.Stride
			default:
				a, t.aRow, t.aCol = p.a.Data[i*p.a.Stride+l:], p.a.Stride, 1
			}
			for j := 0; j < n; j += plan.cols {
				t.n = min(plan.cols, n-j)
				diagonal := t.n
				if p.lower {
					if diagonal = p.diagonal + i - j; diagonal+rows <= 0 {
						break
					}
				}
				if plan.packB {
					e.pack(packedB, strip, width, p.tb, view(p.tb, p.b, l, j, t.k, t.n))
					t.b, t.bRow, t.bStrip = packedB, width, strip
				} else {
					t.b, t.bRow, t.bStrip = p.b.Data[l*p.b.Stride+j:], p.b.Stride, width
				}
				e.sweep(&t, a, p.c.Data[i*p.c.Stride+j:], rows, diagonal)
			}
		}
	}
}

// sweep runs t on every panel of a and c, for the elements with j ≤ i + diagonal.
func (e kernels[E]) sweep(t *panel[E], a, c []E, rows, diagonal int) {
	// Each strip prefetches a row of the next panel. With fewer strips than
	// rows, a compact a is prefetched as one stream.
	lead := panelRows
	t.aheadStep, t.aheadTile = 0, t.aRow
	if t.n < panelRows*e.stripWidth() && t.aCol == 1 && 4*t.aRow <= 5*t.k && rows*t.k >= 4096 {
		lead += 1024 / t.aRow
		e.stream(t, panelRows*t.aRow, ceilDiv(t.n, e.stripWidth()))
	}
	for i := max(0, -diagonal); i < rows; i += panelRows {
		t.m, t.a, t.c = min(panelRows, rows-i), a[i*t.aRow:], c[i*t.cRow:]
		t.ahead = address(a, (i+lead)*t.aRow, panelRows*t.aRow)
		if i+diagonal+1 >= t.n {
			e.multiplyPanel(t)
		} else {
			e.multiplyStairs(*t, i+diagonal+1)
		}
	}
}

// multiplyStairs runs a panel whose row i ends after first+i columns. The
// strips that the diagonal crosses go through a buffer.
func (e kernels[E]) multiplyStairs(t panel[E], first int) {
	const stride = 80 // holds the widest strip and the stairs
	var buffer [panelRows * stride]E
	n, c, cRow := t.n, t.c, t.cRow
	strips := first / e.stripWidth()
	whole := strips * e.stripWidth()
	if t.n = whole; whole > 0 {
		e.multiplyPanel(&t)
	}
	if t.n = min(n, first+t.m-1) - whole; t.n == 0 {
		return
	}
	row := func(i int) []E { return c[i*cRow+whole : i*cRow+min(n, first+i)] }
	for i := 0; i < t.m && t.beta != 0; i++ {
		copy(buffer[i*stride:], row(i))
	}
	t.b, t.c, t.cRow = t.b[strips*t.bStrip:], buffer[:], stride
	e.multiplyPanel(&t)
	for i := range t.m {
		copy(row(i), buffer[i*stride:])
	}
}

// pack lays op(b) out in strips, which start strip elements apart. Only a lone strip may be narrower than usual.
func (e kernels[E]) pack(dst []E, strip, width int, tb Op, b Mat[E]) {
	if !tb {
		e.copyStrips(dst, strip, width, b)
		return
	}
	for j := 0; j < b.Rows; j += width {
		cols := min(width, b.Rows-j)
		e.transposeBlock(Mat[E]{Rows: b.Cols, Cols: cols, Data: dst, Stride: width}, b.RowRange(j, j+cols))
		dst = dst[strip:]
	}
}
