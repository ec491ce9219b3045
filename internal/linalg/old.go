package linalg

import (
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"gridbse/matrix"
)

func (o Op) blas() blas.Transpose {
	if o {
		return blas.Trans
	}
	return blas.NoTrans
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

// EighLowest is Eigh for the k lowest eigenvalues, or all if there are fewer.
func EighLowest(a matrix.Dense, k int) (values []float64, vectors matrix.Dense, err error) {
	values, vectors, err = Eigh(a)
	k = min(k, len(values))
	return values[:k], vectors.RowRange(0, k), err
}

// EigenValues is Eigh without the vectors.
func EigenValues(a matrix.Dense) ([]float64, error) {
	values, _, err := Eigh(a)
	return values, err
}

// PivotedCholesky returns the rank × n factor f with a ≈ fᵀf, for a positive
// semidefinite matrix whose lower triangle is in a, and the pivots in order:
// f[i][pivots[j]] = 0 for j < i. It stops when no residual diagonal element
// exceeds tolerance, and leaves a untouched.
func PivotedCholesky(a matrix.Dense, tolerance float64) (f matrix.Dense, pivots []int) {
	f = matrix.New(a.Rows, a.Rows)
	d := make([]float64, a.Rows)
	for i := range d {
		d[i] = a.At(i, i)
	}
	for r := range d {
		p := floats.MaxIdx(d)
		if !(d[p] > tolerance) {
			break
		}
		row := f.Row(r)
		for j := range row {
			row[j] = a.At(max(p, j), min(p, j))
		}
		for i := range r {
			Axpy(-f.At(i, p), f.Row(i), row)
		}
		for _, q := range pivots {
			row[q] = 0
		}
		floats.Scale(1/math.Sqrt(d[p]), row)
		for j, x := range row {
			d[j] -= x * x
		}
		d[p], pivots = 0, append(pivots, p)
	}
	return f.RowRange(0, len(pivots)), pivots
}

// Indefinite is the factorisation of a symmetric matrix that need not be definite.
type Indefinite struct {
	Negative int // the number of negative eigenvalues
	values   []float64
	vectors  matrix.Dense
}

// Inertia factors the symmetric matrix whose lower triangle is in a. It
// overwrites all of a, which the result goes on using.
func Inertia(a matrix.Dense) (*Indefinite, error) {
	values, vectors, err := Eigh(a)
	return &Indefinite{sort.SearchFloat64s(values, 0), values, vectors}, err
}

// Solve overwrites each row x of b with a⁻¹x.
func (f *Indefinite) Solve(b matrix.Dense) {
	y := Mul(N, T, b, f.vectors)
	for i := range y.Rows {
		floats.Div(y.Row(i), f.values)
	}
	Gemm(N, N, 1, y, f.vectors, 0, b)
}
