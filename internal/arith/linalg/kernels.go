package linalg

// The kernels in Go: the fallback, and the definition of what the assembly does.

// goStrip is the number of columns that Go sums at once. A strip of every level but AVX-512 is a cache line.
const goStrip = 8

// multiplyPanelGo computes the columns of a panel from the strip that starts at first on.
func multiplyPanelGo[E Float](t *panel[E], first int) {
	for j := first; j < t.n; j += goStrip {
		b, width := t.b[j/line[E]()*t.bStrip+j%line[E]():], min(goStrip, t.n-j)
		for i := range t.m {
			sums := stripSums(t, t.a[i*t.aRow:], b, width)
			storeSums(t, t.c[i*t.cRow+j:][:width], sums[:])
		}
	}
}

func storeSums[E Float](t *panel[E], c []E, sums []E) {
	alpha, beta := t.alpha, t.beta
	for j, sum := range sums[:len(c)] {
		if beta == 0 {
			c[j] = alpha * sum
		} else {
			c[j] = alpha*sum + beta*c[j]
		}
	}
}

// stripSums returns one row of a times one strip of b.
func stripSums[E Float](t *panel[E], a, b []E, width int) (sums [goStrip]E) {
	aCol, bRow := t.aCol, t.bRow
	if width < goStrip {
		for l := range t.k {
			axpyGo(a[l*aCol], b[l*bRow:][:width], sums[:])
		}
		return sums
	}
	var s0, s1, s2, s3, s4, s5, s6, s7 E
	for l := range t.k {
		x, y := a[l*aCol], b[l*bRow:l*bRow+goStrip:l*bRow+goStrip]
		s0 += x * y[0]
		s1 += x * y[1]
		s2 += x * y[2]
		s3 += x * y[3]
		s4 += x * y[4]
		s5 += x * y[5]
		s6 += x * y[6]
		s7 += x * y[7]
	}
	return [goStrip]E{s0, s1, s2, s3, s4, s5, s6, s7}
}

func copyStripsGo[E Float](dst []E, strip, width int, b Mat[E]) {
	for l := range b.Rows {
		row := b.Row(l)
		for j := 0; j < len(row); j += line[E]() {
			copy(dst[j/line[E]()*strip+l*width:][:line[E]()], row[j:])
		}
	}
}

func transposeGo[E Float](dst []E, dstStride int, src []E, srcStride, rows, cols int) {
	for j := range cols {
		for i := range rows {
			dst[j*dstStride+i] = src[i*srcStride+j]
		}
	}
}

func dotGo[E Float](x, y []E) (sum E) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpyGo[E Float](alpha E, x, y []E) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleGo[E Float](alpha E, x []E) {
	for i := range x {
		x[i] *= alpha
	}
}

// symmetricRowsGo applies the first n columns of rows n to n+3 of a symmetric
// matrix, which start at a, to x: it sets y[n:n+4], and adds their mirror image's share to y[:n].
func symmetricRowsGo(a []float64, stride, n int, x, y []float64) {
	for r := range 4 {
		row := a[r*stride:][:n]
		y[n+r] = dotGo(row, x)
		axpyGo(x[n+r], row, y)
	}
}

// polesGo sets q = z/((d − origin) − shift), and returns zᵀq and qᵀq.
func polesGo(q, z, d []float64, origin, shift float64) (sum, squares float64) {
	for j, pole := range d {
		q[j] = z[j] / (pole - origin - shift)
		sum += z[j] * q[j]
		squares += q[j] * q[j]
	}
	return sum, squares
}

// ratiosGo multiplies w by ((d − origin) − shift)/(d − pole).
func ratiosGo(w, d []float64, origin, shift, pole float64) {
	for j, x := range d {
		w[j] *= (x - origin - shift) / (x - pole)
	}
}
