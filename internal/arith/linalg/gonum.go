package linalg

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"

	"gridbse/matrix"
)

// gonum's LAPACK finds its BLAS in a variable of blas64, so there is no other place to hand it ours.
func init() { blas64.Use(adaptor{}) }

// adaptor is gonum's BLAS with the routines that carry LAPACK's work replaced by ours.
type adaptor struct{ gonum.Implementation }

func opOf(t blas.Transpose) Op { return t != blas.NoTrans }

// operand wraps the matrix a for which op(a) is rows × cols.
func operand(op Op, rows, cols int, data []float64, stride int) matrix.Dense {
	if op {
		rows, cols = cols, rows
	}
	return matrix.Dense{Rows: rows, Cols: cols, Data: data, Stride: stride}
}

// asRow returns a vector with a positive increment, and the Op that makes it a row.
func asRow(n int, x []float64, inc int) (Op, matrix.Dense) {
	if inc == 1 {
		return N, matrix.Wrap(1, n, x)
	}
	return T, operand(T, 1, n, x, inc)
}

func (adaptor) Dgemm(ta, tb blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	Gemm(opOf(ta), opOf(tb), alpha, operand(opOf(ta), m, k, a, lda), operand(opOf(tb), k, n, b, ldb), beta, operand(N, m, n, c, ldc))
}

// onLower runs an update of a lower triangle on whichever triangle of c is meant.
func onLower(ul blas.Uplo, c matrix.Dense, update func(c matrix.Dense)) {
	if ul == blas.Lower {
		update(c)
		return
	}
	s := borrow()
	defer s.release()
	t := s.matrix(c.Rows, c.Rows)
	Transpose(t, c)
	update(t)
	Mirror(t)
	for i := range c.Rows {
		copy(c.Row(i)[i:], t.Row(i)[i:])
	}
}

func (adaptor) Dsyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	onLower(ul, operand(N, n, n, c, ldc), func(c matrix.Dense) { Syrk(opOf(t), alpha, operand(opOf(t), n, k, a, lda), beta, c) })
}

func (adaptor) Dsyr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	op := opOf(t)
	x, y := operand(op, n, k, a, lda), operand(op, n, k, b, ldb)
	onLower(ul, operand(N, n, n, c, ldc), func(c matrix.Dense) {
		GemmLower(op, !op, alpha, x, y, beta, c)
		GemmLower(op, !op, alpha, y, x, 1, c)
	})
}

// triangle copies a triangular operand to a lower triangular l in s, with zeros
// above the diagonal, and returns the Op for which op(l) is that operand.
func triangle(s *scratch, side blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, a []float64, lda int) (Op, matrix.Dense) {
	if side == blas.Left {
		n = m
	}
	l, upper := s.matrix(n, n), Op(ul == blas.Upper)
	mustHold(operand(N, n, n, a, lda))
	serial().assign(l, upper, operand(N, n, n, a, lda))
	for i := range n {
		if clear(l.Row(i)[i+1:]); d == blas.Unit {
			l.Set(i, i, 1)
		}
	}
	return opOf(t) != upper, l
}

func (adaptor) Dtrsm(side blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	s, x := borrow(), operand(N, m, n, b, ldb)
	defer s.release()
	serial().applyBeta(&product{beta: alpha, c: x})
	if op, l := triangle(s, side, ul, t, d, m, n, a, lda); side == blas.Left {
		SolveLeft(op, l, x)
	} else {
		SolveRight(op, l, x)
	}
}

func (adaptor) Dtrmm(side blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	s, spare, x := borrow(), borrow(), operand(N, m, n, b, ldb)
	defer s.release()
	defer spare.release()
	old := spare.matrix(m, n)
	old.CopyFrom(x)
	if op, l := triangle(s, side, ul, t, d, m, n, a, lda); side == blas.Left {
		Gemm(op, N, alpha, l, old, 0, x)
	} else {
		Gemm(N, op, alpha, old, l, 0, x)
	}
}

func (g adaptor) Dgemv(t blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	if incX <= 0 || incY <= 0 || m <= 0 || n <= 0 {
		g.Implementation.Dgemv(t, m, n, alpha, a, lda, x, incX, beta, y, incY)
		return
	}
	op, full := opOf(t), operand(N, m, n, a, lda)
	rows, cols := op.shape(full)
	if tx, row := asRow(cols, x, incX); incY == 1 {
		Gemm(tx, !op, alpha, row, full, beta, matrix.Wrap(1, rows, y))
	} else {
		Gemm(op, !tx, alpha, full, row, beta, operand(N, rows, 1, y, incY))
	}
}

func (g adaptor) Dger(m, n int, alpha float64, x []float64, incX int, y []float64, incY int, a []float64, lda int) {
	if incX <= 0 || incY <= 0 || m <= 0 || n <= 0 {
		g.Implementation.Dger(m, n, alpha, x, incX, y, incY, a, lda)
		return
	}
	ty, row := asRow(n, y, incY)
	Gemm(N, ty, alpha, operand(N, m, 1, x, incX), row, 1, operand(N, m, n, a, lda))
}

func (g adaptor) Dsymv(ul blas.Uplo, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	if ul != blas.Lower || incX <= 0 || incY <= 0 || n <= 0 || beta != 0 {
		g.Implementation.Dsymv(ul, n, alpha, a, lda, x, incX, beta, y, incY)
		return
	}
	e, s, full := parallel(), borrow(), operand(N, n, n, a, lda)
	defer s.release()
	mustHold(full)
	work := s.matrix(2+e.workers, n)
	g.Dcopy(n, x, incX, work.Row(0), 1)
	e.symv(full, work.Row(0), work.Row(1), work.RowRange(2, work.Rows))
	e.scale(alpha, work.Row(1))
	g.Dcopy(n, work.Row(1), 1, y, incY)
}

func (g adaptor) Ddot(n int, x []float64, incX int, y []float64, incY int) float64 {
	if incX != 1 || incY != 1 {
		return g.Implementation.Ddot(n, x, incX, y, incY)
	}
	return Dot(x[:n], y[:n])
}

func (g adaptor) Daxpy(n int, alpha float64, x []float64, incX int, y []float64, incY int) {
	if incX != 1 || incY != 1 || alpha == 0 {
		g.Implementation.Daxpy(n, alpha, x, incX, y, incY)
		return
	}
	Axpy(alpha, x[:n], y[:n])
}
