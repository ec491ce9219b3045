//go:build !noasm

package linalg

import "gridbse/internal/arith/simd"

// tileNEON stores the product of m rows of a and a whole strip of b, for k ≥ 1 terms.
//
//go:noescape
func tileNEON(sums *[panelRows * goStrip]float64, a, b *float64, m, k, aRow, aCol, bRow int)

func (e engine) multiplyPanel(t *panel) {
	if e.level != simd.NEON || t.k == 0 {
		multiplyPanelGo(t, 0)
		return
	}
	var sums [panelRows * goStrip]float64
	for j := 0; j < t.n; j += goStrip {
		// There are no masked loads, so a narrow last strip is read whole if b's slice holds it.
		b := t.b[j/goStrip*t.bStrip:]
		if len(b) < (t.k-1)*t.bRow+goStrip {
			multiplyPanelGo(t, j)
			return
		}
		tileNEON(&sums, &t.a[0], &b[0], t.m, t.k, t.aRow, t.aCol, t.bRow)
		for i := range t.m {
			storeSums(t, t.c[i*t.cRow+j:][:min(goStrip, t.n-j)], (*[goStrip]float64)(sums[i*goStrip:]))
		}
	}
}
