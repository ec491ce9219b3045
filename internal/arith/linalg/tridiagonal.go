package linalg

import (
	"context"
	"math"

	"gridbse/matrix"
)

// tridiagonal is the form a = unit·Q·T·Qᵀ, with Q = H(n−1)···H(1) and H(i) = I − vvᵀ.
type tridiagonal struct {
	diagonal, off []float64    // of T; off[i] joins i and i+1
	reflectors    matrix.Dense // row i is the v of H(i), zero from column i on; vᵀv is 2 or 0
	unit          float64
}

// tridiagonalise reduces a symmetric matrix by Householder reflections, from its
// last row up. The updates a −= vwᵀ + wvᵀ of a block of rows are held back, and applied as one product.
func (e engine) tridiagonalise(ctx context.Context, a matrix.Dense) (tridiagonal, error) {
	c, unit, err := e.normalised(a)
	if err != nil {
		return tridiagonal{}, err
	}
	const widest = 32
	n := a.Rows
	t := tridiagonal{make([]float64, n), make([]float64, max(0, n-1)), c, unit}
	s := borrow()
	defer s.release()
	work := s.matrix(4*widest+2*e.workers, max(n, 2*widest))
	// The rows of pairs are v, w, v, w, ...; those of swapped w, v, w, v, ...
	pairs, swapped, spare := work.RowRange(0, 2*widest), work.RowRange(2*widest, 4*widest), work.RowRange(4*widest, work.Rows)
	for top := n; top > 0 && ctx.Err() == nil; {
		held, rows := 0, min(top, max(4, min(widest, top/24)))
		for i := top - 1; i >= top-rows; i-- {
			e.subtractRows(c.Row(i)[:i+1], pairs.Data[i:], pairs.Stride, swapped, held)
			t.diagonal[i] = c.At(i, i)
			c.Set(i, i, 0)
			if i == 0 {
				break
			}
			v, w := c.Row(i)[:i], pairs.Row(held + 1)[:i]
			t.off[i-1] = e.reflector(v)
			e.symv(c, pairs.RowRange(0, held), swapped, v, w, spare)
			e.axpy(-e.dot(v, w)/2, v, w)
			copy(pairs.Row(held), v)
			copy(swapped.Row(held), w)
			copy(swapped.Row(held+1), v)
			held += 2
		}
		top -= rows
		e.gemmLower(T, N, -1, pairs.View(0, 0, held, top), swapped.View(0, 0, held, top), 1, c.View(0, 0, top, top))
	}
	return t, ctx.Err()
}

// subtractRows subtracts from y the first k rows of b, with weights that lie step apart.
func (e engine) subtractRows(y, weights []float64, step int, b matrix.Dense, k int) {
	if k > 0 {
		e.multiplyPanel(&panel[float64]{
			a: weights, b: b.Data, c: y, m: 1, n: len(y), k: k, aCol: step, bRow: b.Stride, bStrip: e.stripWidth(),
			ahead: address(y, 0, 0), alpha: -1, beta: 1,
		})
	}
}

// reflector overwrites x with the v for which (I − vvᵀ)x is zero but for its
// last element, which it returns. x comes from a matrix of norm one or more.
func (e engine) reflector(x []float64) float64 {
	const negligible = 1e-100
	n := len(x) - 1
	last, squares := x[n], e.dot(x[:n], x)
	if squares < negligible {
		clear(x)
		return last
	}
	norm := math.Copysign(math.Sqrt(squares+last*last), last)
	x[n] += norm
	e.scale(1/math.Sqrt(norm*x[n]), x)
	return -norm
}

// symvFlops is how many operations of a product take as long as symv spends on an element, as it waits for the caches.
const symvFlops = 12

// symv sets y = (a − swappedᵀ·pairs)·x for the leading block of a symmetric matrix in lower
// storage, and the updates that are held back. It overwrites two rows of spare for each thread.
func (e engine) symv(a, pairs, swapped matrix.Dense, x, y []float64, spare matrix.Dense) {
	n := len(x)
	if e = e.limit(symvFlops * float64(n) * float64(n)); e.workers == 1 {
		e.symvRows(a, 0, n, x, y)
		e.subtractHeld(pairs, swapped, x, y, spare.Row(0))
		return
	}
	e.each(e.workers, func(t int) {
		lo, hi := splitTriangle(n, lineLength, e.workers, t)
		own := spare.Row(2 * t)[:n]
		clear(own)
		e.symvRows(a, lo, hi, x, own)
		lo, hi = split(pairs.Rows, 1, e.workers, t)
		e.subtractHeld(pairs.RowRange(lo, hi), swapped.RowRange(lo, hi), x, own, spare.Row(2*t+1))
	})
	copy(y, spare.Row(0))
	for t := 1; t < e.workers; t++ {
		e.axpy(1, spare.Row(2 * t)[:n], y)
	}
}

// subtractHeld subtracts swappedᵀ·pairs·x from y. It overwrites weights.
func (e engine) subtractHeld(pairs, swapped matrix.Dense, x, y, weights []float64) {
	for r := range pairs.Rows {
		weights[r] = e.dot(x, pairs.Row(r))
	}
	e.subtractRows(y, weights, 1, swapped, pairs.Rows)
}

// symvRows applies rows lo to hi−1 of the lower triangle and their mirror
// image to x. It sets y[lo:hi] and adds to y[:lo].
func (e engine) symvRows(a matrix.Dense, lo, hi int, x, y []float64) {
	i, stride := lo, a.Stride
	for ; i+4 <= hi; i += 4 {
		rows := a.Data[i*stride:]
		e.symmetricRows(rows, stride, i, x, y)
		r1, r2, r3, u, v := rows[stride+i:][:2], rows[2*stride+i:][:3], rows[3*stride+i:][:4], x[i:i+4], y[i:i+4]
		v[0] += rows[i]*u[0] + r1[0]*u[1] + r2[0]*u[2] + r3[0]*u[3]
		v[1] += r1[0]*u[0] + r1[1]*u[1] + r2[1]*u[2] + r3[1]*u[3]
		v[2] += r2[0]*u[0] + r2[1]*u[1] + r2[2]*u[2] + r3[2]*u[3]
		v[3] += r3[0]*u[0] + r3[1]*u[1] + r3[2]*u[2] + r3[3]*u[3]
	}
	for ; i < hi; i++ {
		row := a.Row(i)
		y[i] = e.dot(row[:i+1], x)
		e.axpy(x[i], row[:i], y)
	}
}

// backTransform multiplies the rows of z by Qᵀ. With the reflectors of a block
// as the rows of V, and L the lower triangle of VVᵀ with ones on its diagonal,
// their product is I − VᵀL⁻ᵀV.
func (e engine) backTransform(ctx context.Context, t tridiagonal, z matrix.Dense) error {
	const leastRows = 4 * panelRows // of z, for a thread to pack the reflectors for itself
	n := z.Cols
	size := max(24, min(144, n/8/panelRows*panelRows, z.Rows))
	blocks := ceilDiv(n-1, size)
	s := borrow()
	defer s.release()
	triangles := s.matrix(blocks*size, size)
	block := func(i int) (v, l matrix.Dense) {
		rows := min(size, n-1-i*size)
		return t.reflectors.View(1+i*size, 0, rows, i*size+rows), triangles.View(i*size, 0, rows, rows)
	}
	e.limit(float64(n*n)*float64(size)).each(blocks, func(i int) {
		v, l := block(blocks - 1 - i)
		e.alone().gemmLower(N, T, 1, v, v, 0, l)
		for r := range l.Rows {
			l.Set(r, r, 1)
		}
	})
	// The rows of z are independent, so the threads meet only once.
	e = e.limit(2 * float64(n*n) * float64(z.Rows))
	rows := engine{e.kernels, max(1, min(e.workers, z.Rows/leastRows))}
	inner := engine{e.kernels, e.workers / rows.workers}
	rows.bands(z.Rows, panelRows, func(lo, hi int) {
		own := borrow()
		defer own.release()
		work := own.matrix(hi-lo, size)
		for i := 0; i < blocks && ctx.Err() == nil; i++ {
			v, l := block(i)
			part, weights := z.View(lo, 0, hi-lo, v.Cols), work.View(0, 0, hi-lo, v.Rows)
			inner.gemm(N, T, 1, part, v, 0, weights)
			inner.solve(N, l, T, weights)
			inner.gemm(N, N, -1, weights, v, 1, part)
		}
	})
	return ctx.Err()
}
