package linalg

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"gridbse/matrix"
)

func TestAdaptorAgreesWithGonum(t *testing.T) {
	const ld = 75
	rng := rand.New(rand.NewPCG(5, 6))
	a, b := randomOperand(rng, N, ld, ld).Data, randomOperand(rng, N, ld, ld).Data
	for i := range ld {
		scaleGo(0.1, a[i*ld:(i+1)*ld])
		a[i*ld+i] += 2
	}
	for range 150 {
		m, n, k := rng.IntN(ld), rng.IntN(ld), rng.IntN(ld)
		ta, tb := blas.Transpose("NTC"[rng.IntN(3)]), blas.Transpose("NT"[rng.IntN(2)])
		ul, side, diag := blas.Uplo("UL"[rng.IntN(2)]), blas.Side("LR"[rng.IntN(2)]), blas.Diag("UN"[rng.IntN(2)])
		incX, incY, beta := 1+rng.IntN(2), 1+rng.IntN(2), 0.4*float64(rng.IntN(2))
		start := randomOperand(rng, N, ld, ld)
		for name, call := range map[string]func(bl blas.Float64, c []float64){
			"gemm":  func(bl blas.Float64, c []float64) { bl.Dgemm(ta, tb, m, n, k, 0.7, a, ld, b, ld, beta, c, ld) },
			"syrk":  func(bl blas.Float64, c []float64) { bl.Dsyrk(ul, ta, n, k, 0.7, a, ld, beta, c, ld) },
			"syr2k": func(bl blas.Float64, c []float64) { bl.Dsyr2k(ul, ta, n, k, 0.7, a, ld, b, ld, beta, c, ld) },
			"trsm":  func(bl blas.Float64, c []float64) { bl.Dtrsm(side, ul, ta, diag, m, n, 0.7, a, ld, c, ld) },
			"trmm":  func(bl blas.Float64, c []float64) { bl.Dtrmm(side, ul, ta, diag, m, n, 0.7, a, ld, c, ld) },
			"gemv": func(bl blas.Float64, c []float64) {
				// Without its assembly, gonum clears all of y's slice for beta = 0.
				rows, _ := opOf(ta).shape(matrix.Dense{Rows: m, Cols: n})
				bl.Dgemv(ta, m, n, 0.7, a, ld, b, incX, beta, c[:max(0, (rows-1)*incY+1)], incY)
			},
			"ger":  func(bl blas.Float64, c []float64) { bl.Dger(m, n, 0.7, a, incX, b, incY, c, ld) },
			"symv": func(bl blas.Float64, c []float64) { bl.Dsymv(ul, n, 0.7, a, ld, b, incX, beta, c, incY) },
			"axpy": func(bl blas.Float64, c []float64) { bl.Daxpy(n, bl.Ddot(n, a, incX, b, incY), b, incX, c, incY) },
		} {
			got, want := start.Clone(), start.Clone()
			call(blas64.Implementation(), got.Data)
			call(gonum.Implementation{}, want.Data)
			checkClose(t, fmt.Sprintf("%s %d %d %d %c%c%c%c%c", name, m, n, k, ta, tb, ul, side, diag), got, want, 1e-13)
		}
	}
}

func TestLAPACKRunsOnTheAdaptor(t *testing.T) {
	if _, ok := blas64.Implementation().(adaptor); !ok {
		t.Fatal("gonum does not use the adaptor")
	}
	const n = 150
	a := randomDefinite(rand.New(rand.NewPCG(7, 8)), n)
	c, values, work := a.Clone(), make([]float64, n), make([]float64, 66*n)
	if !lapack64.Syev(lapack.EVCompute, blas64.Symmetric{N: n, Data: c.Data, Stride: n, Uplo: blas.Lower}, values, work, len(work)) {
		t.Fatal("Syev failed")
	}
	tolerance := checkEigenpairs(t, "Syev", a, values, applied(T, c))
	ours, _, err := Eigh(a)
	if err != nil {
		t.Fatal(err)
	}
	checkClose(t, "values", matrix.Wrap(1, n, ours), matrix.Wrap(1, n, values), tolerance)
}
