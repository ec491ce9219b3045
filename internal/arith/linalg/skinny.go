package linalg

import "unsafe"

// address returns the address of x[i], for prefetching n elements. Views of one
// array often follow one another, so they may pass the length, but not the capacity.
func address[E Float](x []E, i, n int) uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(x))) + uintptr(Size[E]()*max(0, min(i, cap(x)-n)))
}

// stream makes so many tiles prefetch a run of elements between them, or as
// much of it as one cache line for each step allows.
func (e kernels[E]) stream(t *panel[E], elements, tiles int) {
	steps := t.k * e.registerBytes() / 32
	t.aheadStep = min(lineBytes, ceilDiv(Size[E]()*elements, steps*tiles))
	t.aheadTile = ceilDiv(elements, tiles)
}

// runSkinny multiplies a few rows by a large, untransposed b. It reads b once,
// in place, and prefetches each block while it works on the one before.
func (e kernels[E]) runSkinny(p *product[E]) {
	m, n, k := p.size()
	width, panels := e.stripWidth(), ceilDiv(m, panelRows)
	t := panel[E]{alpha: p.alpha, aRow: p.a.Stride, aCol: 1, bRow: p.b.Stride, bStrip: width, cRow: p.c.Stride}
	if p.ta {
		t.aRow, t.aCol = 1, p.a.Stride
	}
	// A block of a compact b is one run of memory. Any other block has a row for each tile.
	compact := n <= 1024 && 2*p.b.Stride <= 3*n
	cols, terms := n, max(24, 65536/Size[E]()/n)
	if !compact {
		strips := ceilDiv(32, panels)
		if cols, terms = strips*width, strips*panels; panels == 1 {
			cols, terms = 2048, 8
		}
	}
	terms = ceilDiv(k, ceilDiv(k, terms))
	for l := 0; l < k; l += terms {
		t.k, t.beta = min(terms, k-l), 1
		if l == 0 {
			t.beta = p.beta
		}
		for j := 0; j < n; j += cols {
			t.n, t.b = min(cols, n-j), p.b.Data[l*t.bRow+j:]
			strips, next := ceilDiv(t.n, width), (l+t.k)*t.bRow
			switch {
			case compact:
				e.stream(&t, t.k*t.bRow, strips*panels)
			case panels == 1:
				next = l*t.bRow + j // the hardware follows eight rows well enough
			default:
				e.stream(&t, min(cols, n), 1)
				if t.aheadTile = t.bRow; j+cols < n {
					next = l*t.bRow + j + cols
				}
			}
			for q := range panels {
				lo, hi := m*q/panels, m*(q+1)/panels
				t.m, t.a, t.c = hi-lo, p.a.Data[lo*t.aRow+l*t.aCol:], p.c.Data[lo*t.cRow+j:]
				t.ahead = address(p.b.Data, next+q*strips*t.aheadTile, strips*t.aheadTile)
				e.multiplyPanel(&t)
			}
		}
	}
}
