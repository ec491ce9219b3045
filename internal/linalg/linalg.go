// Package linalg is the dense linear algebra that every stage runs on.
package linalg

import (
	"errors"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"gridbse/matrix"
)

// Op says whether a product takes a matrix as it is or transposed.
type Op bool

// The two values of Op.
const (
	N Op = false
	T Op = true
)

func (o Op) blas() blas.Transpose {
	if o {
		return blas.Trans
	}
	return blas.NoTrans
}

// Gemm sets c = alpha·op(a)·op(b) + beta·c on all threads. With beta = 0, c is not read.
func Gemm(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	a.Stride, b.Stride = max(a.Stride, 1), max(b.Stride, 1)
	if a.Rows == 0 || a.Cols == 0 {
		for i := range c.Rows {
			floats.Scale(beta, c.Row(i))
		}
		return
	}
	blas64.Gemm(ta.blas(), tb.blas(), alpha, blas64.General(a), blas64.General(b), beta, blas64.General(c))
}

// GemmSerial is Gemm on the calling thread, for use inside a parallel loop.
func GemmSerial(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	Gemm(ta, tb, alpha, a, b, beta, c)
}

// Mul returns op(a)·op(b) in a new matrix.
func Mul(ta, tb Op, a, b matrix.Dense) matrix.Dense {
	rows, cols := a.Rows, b.Cols
	if ta {
		rows = a.Cols
	}
	if tb {
		cols = b.Rows
	}
	c := matrix.New(rows, cols)
	Gemm(ta, tb, 1, a, b, 0, c)
	return c
}

// Syrk sets the lower triangle of c to alpha·op(a)·op(a)ᵀ + beta·c, and leaves the rest untouched.
func Syrk(t Op, alpha float64, a matrix.Dense, beta float64, c matrix.Dense) {
	GemmLower(t, !t, alpha, a, a, beta, c)
}

// SyrkSerial is Syrk on the calling thread.
func SyrkSerial(t Op, alpha float64, a matrix.Dense, beta float64, c matrix.Dense) {
	Syrk(t, alpha, a, beta, c)
}

// GemmLower is Gemm for a square c of which only the lower triangle is computed and touched.
func GemmLower(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	full := c.Clone()
	Gemm(ta, tb, alpha, a, b, beta, full)
	for i := range c.Rows {
		copy(c.Row(i)[:i+1], full.Row(i))
	}
}

// Mirror copies the lower triangle of a to the upper.
func Mirror(a matrix.Dense) {
	for i := range a.Rows {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
	}
}

// Transpose sets dst = srcᵀ.
func Transpose(dst, src matrix.Dense) {
	for i := range src.Rows {
		for j, x := range src.Row(i) {
			dst.Set(j, i, x)
		}
	}
}

// Cholesky overwrites the lower triangle of a with L, where a = LLᵀ, and leaves
// the rest untouched. It reports whether a is positive definite.
func Cholesky(a matrix.Dense) bool {
	if a.Rows == 0 {
		return true
	}
	_, ok := lapack64.Potrf(blas64.Symmetric{N: a.Rows, Data: a.Data, Stride: a.Stride, Uplo: blas.Lower})
	return ok
}

func lower(l matrix.Dense) blas64.Triangular {
	return blas64.Triangular{N: l.Rows, Data: l.Data, Stride: l.Stride, Uplo: blas.Lower, Diag: blas.NonUnit}
}

// SolveLeft overwrites b with op(l)⁻¹·b, for a lower triangular l.
func SolveLeft(t Op, l, b matrix.Dense) {
	if b.Rows > 0 && b.Cols > 0 {
		blas64.Trsm(blas.Left, t.blas(), 1, lower(l), blas64.General(b))
	}
}

// SolveRight overwrites b with b·op(l)⁻¹, for a lower triangular l.
func SolveRight(t Op, l, b matrix.Dense) {
	if b.Rows > 0 && b.Cols > 0 {
		blas64.Trsm(blas.Right, t.blas(), 1, lower(l), blas64.General(b))
	}
}

// Eigh returns the eigenvalues of the symmetric matrix whose lower triangle is
// in a, ascending, and the eigenvectors as rows. It leaves a untouched.
func Eigh(a matrix.Dense) (values []float64, vectors matrix.Dense, err error) {
	n := a.Rows
	values, vectors = make([]float64, n), matrix.New(n, n)
	if n == 0 {
		return values, vectors, nil
	}
	c := a.Clone()
	work := make([]float64, 66*n)
	if !lapack64.Syev(lapack.EVCompute, blas64.Symmetric{N: n, Data: c.Data, Stride: n, Uplo: blas.Lower}, values, work, len(work)) {
		return nil, matrix.Dense{}, errors.New("the symmetric eigensolver did not converge")
	}
	Transpose(vectors, c)
	return values, vectors, nil
}

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return floats.Dot(x, y) }

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) { floats.AddScaled(y, alpha, x) }
