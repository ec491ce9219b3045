package linalg

import (
	"math"

	"gridbse/matrix"
)

// Cholesky overwrites the lower triangle of a with L, where a = LLᵀ, and leaves
// the rest untouched. It reports whether a is positive definite.
func Cholesky(a matrix.Dense) bool {
	mustFit(a.Rows == a.Cols)
	return parallel().cholesky(a)
}

// SolveLeft overwrites b with op(l)⁻¹·b, for a lower triangular l.
// The arithmetic is float64.
func SolveLeft[E Float, M Matrix[E]](t Op, l matrix.Dense, b M) {
	parallel().solveMixed(t, l, N, operandOf(b))
}

// SolveLeftSerial is SolveLeft in float64 on the calling thread.
func SolveLeftSerial(t Op, l, b matrix.Dense) { serial().solve(t, l, N, b) }

// SolveRight overwrites b with b·op(l)⁻¹, for a lower triangular l.
// The arithmetic is float64.
func SolveRight[E Float, M Matrix[E]](t Op, l matrix.Dense, b M) {
	parallel().solveMixed(!t, l, T, operandOf(b))
}

// solveMixed is solve for either precision.
func (e engine) solveMixed(t Op, l matrix.Dense, tb Op, b operand) {
	if !b.single {
		e.solve(t, l, tb, matrix.Dense(typed[float64](&b)))
		return
	}
	const columns, leastColumns = 1536, 96
	n, sides := b.shape(tb)
	mustFit(l.Rows == n)
	if many := e.limit(float64(n+24) * float64(n+24) * float64(sides)); many.workers > fewThreads && sides > columns {
		// Each thread widens its own columns, so that they meet only once.
		parts := min(4*many.workers, sides/leastColumns)
		many.each(parts, func(part int) {
			lo, hi := split(sides, e.stripWidth(), parts, part)
			e.alone().solveWidened(t, l, tb, b.view(tb, 0, lo, n, hi-lo), leastColumns)
		})
		return
	}
	e.solveWidened(t, l, tb, b, columns)
}

// solveWidened is solve for a float32 x, on a float64 copy of so many columns at a time.
func (e engine) solveWidened(t Op, l matrix.Dense, tb Op, b operand, columns int) {
	n, sides := b.shape(tb)
	rows, cols := tb.order(n, min(columns, sides))
	s := borrow()
	defer s.release()
	wide := s.matrix(rows, cols)
	for j := 0; j < sides; j += columns {
		part, x := b.view(tb, 0, j, n, min(columns, sides-j)), view(tb, wide, 0, 0, n, min(columns, sides-j))
		e.convert(operandOf(x), part)
		e.solve(t, l, tb, x)
		e.convert(part, operandOf(x))
	}
}

// halve returns where a recursion cuts an order n: near the middle, at whole tiles if it can.
func halve(n int) int {
	if n > 192 {
		return roundUp(n/2, 96)
	}
	return roundUp(n/2, lineLength)
}

func (e engine) cholesky(a matrix.Dense) bool {
	n := a.Rows
	if n <= 16 {
		return choleskySmall(a)
	}
	h := halve(n)
	top, side, rest := a.View(0, 0, h, h), a.View(h, 0, n-h, h), a.View(h, h, n-h, n-h)
	if !e.cholesky(top) {
		return false
	}
	e.solve(N, top, T, side)
	e.gemmLower(N, T, -1, side, side, 1, rest)
	return e.cholesky(rest)
}

func choleskySmall(a matrix.Dense) bool {
	for j := range a.Rows {
		pivot := a.Row(j)[:j]
		d := a.At(j, j) - dotGo(pivot, pivot)
		if !(d > 0 && d <= math.MaxFloat64) {
			return false
		}
		d = math.Sqrt(d)
		a.Set(j, j, d)
		for i := j + 1; i < a.Rows; i++ {
			row := a.Row(i)
			row[j] = (row[j] - dotGo(pivot, row)) / d
		}
	}
	return true
}

// solve overwrites x = tb(b) with t(l)⁻¹·x.
func (e engine) solve(t Op, l matrix.Dense, tb Op, b matrix.Dense) {
	const leaf = 192
	// With so many columns each, threads solve apart. Many threads do so sooner, as sharing every small product costs them more.
	ownColumns := 192
	if e.workers > fewThreads {
		ownColumns = 24
	}
	n, sides := tb.order(b.Rows, b.Cols)
	mustFit(l.Rows == n && l.Cols == n)
	mustHold(l)
	mustHold(b)
	if n == 0 || sides == 0 {
		return
	}
	e = e.limit(float64(n+24) * float64(n+24) * float64(sides+12))
	if e.workers > 1 && (n <= leaf || sides >= ownColumns*e.workers) {
		parts := e.workers * max(1, min(4, sides/(4*ownColumns*e.workers)))
		e.each(parts, func(part int) {
			lo, hi := split(sides, e.stripWidth(), parts, part)
			e.alone().solve(t, l, tb, view(tb, b, 0, lo, n, hi-lo))
		})
		return
	}
	if n <= leaf {
		e.solveLeaf(t, l, tb, b)
		return
	}
	h := halve(n)
	first, second, side := l.View(0, 0, h, h), l.View(h, h, n-h, n-h), l.View(h, 0, n-h, h)
	known, open := view(tb, b, 0, 0, h, sides), view(tb, b, h, 0, n-h, sides)
	if t {
		first, second, known, open = second, first, open, known
	}
	e.solve(t, first, tb, known)
	if tb {
		e.gemm(N, !t, -1, known, side, 1, open)
	} else {
		e.gemm(t, N, -1, side, known, 1, open)
	}
	e.solve(t, second, tb, open)
}

// solveLeaf is solve for a small l, on a copy of a few columns of x at a time.
func (e engine) solveLeaf(t Op, l matrix.Dense, tb Op, b matrix.Dense) {
	const chunk = 96
	n, sides := tb.order(b.Rows, b.Cols)
	s := borrow()
	defer s.release()
	for j := 0; j < sides; j += chunk {
		cols := min(chunk, sides-j)
		part, x := view(tb, b, 0, j, n, cols), s.matrix(n, cols)
		e.assign(x, tb, part)
		e.substitute(t, l, x)
		e.assign(part, tb, x)
	}
}

// assign sets dst = op(src) on the calling thread.
func (e engine) assign(dst matrix.Dense, op Op, src matrix.Dense) {
	if op {
		e.transposeBlock(Mat[float64](dst), Mat[float64](src))
	} else {
		dst.CopyFrom(src)
	}
}

// substitute overwrites x with op(l)⁻¹·x by forward or backward substitution:
// a panel of rows against all that is known, then its rows one by one.
func (e engine) substitute(t Op, l, x matrix.Dense) {
	n := x.Rows
	p := panel[float64]{n: x.Cols, aRow: l.Stride, aCol: 1, bRow: x.Stride, bStrip: e.stripWidth(), cRow: x.Stride, ahead: address(x.Data, 0, 0)}
	if t {
		p.aRow, p.aCol = 1, l.Stride
	}
	// eliminate takes k solved rows from m rows, which it then scales. It counts rows in the order of solving.
	eliminate := func(row, m, solved, k int, factor float64) {
		if t {
			row, solved = n-row-m, min(n-1, n-solved-k)
		}
		p.m, p.k, p.alpha, p.beta = m, k, -factor, factor
		p.a, p.b, p.c = l.Data[row*p.aRow+solved*p.aCol:], x.Data[solved*x.Stride:], x.Data[row*x.Stride:]
		e.multiplyPanel(&p)
	}
	for i := 0; i < n; i += panelRows {
		m := min(panelRows, n-i)
		if i > 0 {
			eliminate(i, m, 0, i, 1)
		}
		for r := range m {
			d := i + r
			if t {
				d = n - 1 - d
			}
			eliminate(i+r, 1, i, r, 1/l.Data[d*l.Stride+d])
		}
	}
}
