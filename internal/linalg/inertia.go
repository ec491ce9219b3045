package linalg

import (
	"sort"

	"gonum.org/v1/gonum/floats"

	"gridbse/matrix"
)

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
