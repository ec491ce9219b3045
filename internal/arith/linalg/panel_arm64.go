//go:build !noasm

package linalg

import "gridbse/internal/arith/simd"

// tileNEON stores the product of m rows of a and a whole strip of b, for k ≥ 1 terms.
//
//go:noescape
func tileNEON(sums, a, b *float64, m, k, aRow, aCol, bRow int)

//go:noescape
func tileNEONF32(sums, a, b *float32, m, k, aRow, aCol, bRow int)

func (e kernels[E]) multiplyPanel(t *panel[E]) {
	if e.level != simd.NEON || t.k == 0 {
		multiplyPanelGo(t, 0)
		return
	}
	var buffer [panelRows * lineBytes / 4]E
	sums, width := buffer[:], line[E]()
	for j := 0; j < t.n; j += width {
		// There are no masked loads, so a narrow last strip is read whole if b's slice holds it.
		b := t.b[j/width*t.bStrip:]
		if len(b) < (t.k-1)*t.bRow+width {
			multiplyPanelGo(t, j)
			return
		}
		if Size[E]() == 4 {
			tileNEONF32(&same[float32](sums)[0], &same[float32](t.a)[0], &same[float32](b)[0], t.m, t.k, t.aRow, t.aCol, t.bRow)
		} else {
			tileNEON(&same[float64](sums)[0], &same[float64](t.a)[0], &same[float64](b)[0], t.m, t.k, t.aRow, t.aCol, t.bRow)
		}
		for i := range t.m {
			storeSums(t, t.c[i*t.cRow+j:][:min(width, t.n-j)], sums[i*width:])
		}
	}
}
