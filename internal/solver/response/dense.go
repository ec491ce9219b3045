package response

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Dense returns the count lowest roots of op with their residuals, and any that
// are degenerate with the last, from the whole matrices.
func Dense(ctx context.Context, op Operator, count int, degeneracy float64) (Roots, error) {
	sum, diff, err := Submatrices(ctx, op, nil)
	if err != nil {
		return Roots{}, err
	}
	roots, err := Diagonalise(ctx, sum, diff, count, degeneracy)
	if err != nil {
		return Roots{}, err
	}
	return roots, roots.Measure(ctx, op)
}

// DenseBytes is the memory of Dense for an operator of order n.
func DenseBytes(n, count int, tda bool) float64 {
	// Each side has its matrix and either the inverse or its square, and its vectors twice.
	const perSide, eigensolver = 2, 2
	matrices := float64(perSide*sides(tda) + eigensolver)
	return number * float64(n) * (matrices*float64(n) + float64(perSide*sides(tda))*float64(count))
}

// DenseFlops is the operations of Dense.
func DenseFlops(n int, tda bool) float64 {
	const perSide = 5 // times n³
	return perSide * float64(sides(tda)) * math.Pow(float64(n), 3)
}

// Diagonalise returns the count lowest roots, and any that are degenerate with
// the last, from the lower triangles of A+B and A−B, which it overwrites. A diff
// with no rows stands for B = 0. It leaves the residuals nil. The error is an
// *Unstable if a matrix is not positive definite.
//
// With A+B = KKᵀ and A−B = LLᵀ, the singular values of K⁻¹L⁻ᵀ are 1/ω: this is the
// inverse of equation (3.3) of the paper, with L for the square root of A−B. Working
// with the inverse keeps the lowest roots accurate when a tight basis function
// puts the highest ones many orders of magnitude above them.
func Diagonalise(ctx context.Context, sum, diff matrix.Dense, count int, degeneracy float64) (Roots, error) {
	for _, m := range []matrix.Dense{sum, diff} {
		for i := range m.Rows {
			if err := fault.Finite("BSE", m.Row(i)[:i+1]); err != nil {
				return Roots{}, err
			}
		}
	}
	if diff.Rows == 0 {
		return diagonaliseTDA(sum, count, degeneracy)
	}
	failed := Unstable{Sum: !linalg.Cholesky(sum), Diff: !linalg.Cholesky(diff)}
	if failed != (Unstable{}) {
		return Roots{}, &failed
	}
	values, vectors, err := singular(ctx, sum, diff)
	if err == nil {
		err = resolveSmall(sum, diff, values, vectors, count)
	}
	if err != nil {
		return Roots{}, err
	}
	n := len(values)
	energies := make([]float64, n)
	for k := range energies {
		energies[k] = 1 / math.Sqrt(max(values[n-1-k], math.SmallestNonzeroFloat64))
	}
	count = Whole(energies, count, degeneracy)
	roots := Roots{Energies: energies[:count], Plus: matrix.New(count, n)}
	for k := range count {
		copy(roots.Plus.Row(k), vectors.Row(n-1-k))
	}
	high := firstHigh(energies, count)
	images := timesFactor(linalg.N, sum, roots.Plus.RowRange(high, count))
	stretched := timesFactor(linalg.T, diff, images) // LᵀKv has the length ω
	linalg.SolveRight(linalg.N, sum, roots.Plus)
	roots.Minus = roots.Plus.Clone()
	linalg.SolveRight(linalg.T, diff, roots.Minus)
	linalg.SolveRight(linalg.N, diff, roots.Minus)
	for k := range count {
		plus, minus := roots.Plus.Row(k), roots.Minus.Row(k)
		var omega float64
		if k < high {
			omega = 1 / math.Sqrt(linalg.Dot(plus, minus))
			floats.Scale(omega*math.Sqrt(omega), minus)
		} else {
			omega = floats.Norm(stretched.Row(k-high), 2)
			floats.ScaleTo(minus, 1/math.Sqrt(omega), images.Row(k-high))
		}
		floats.Scale(math.Sqrt(omega), plus)
		energies[k] = omega
	}
	slices.Sort(roots.Energies) // only rounding within a degenerate set can be out of order
	return roots, ctx.Err()
}

// firstHigh returns the first of count roots, out of all the ascending energies, whose x−y is better
// taken as (A+B)(x+y)/ω than as ω(A−B)⁻¹(x+y). The first magnifies the rounding of x+y
// along the highest root, and the second that along the lowest. The same holds for ω itself.
func firstHigh(energies []float64, count int) int {
	const harmless = 100 // ω over the lowest root, up to which the second loses nothing that matters
	if count == 0 {
		return 0
	}
	lowest, highest := energies[0], energies[len(energies)-1]
	first, _ := slices.BinarySearch(energies[:count], max(harmless*lowest, math.Sqrt(lowest*highest)))
	return first
}

// timesFactor returns Kv, or Kᵀv, for each row v, and clears the upper triangle of the Cholesky factor K.
func timesFactor(op linalg.Op, k, rows matrix.Dense) matrix.Dense {
	for i := range k.Rows {
		clear(k.Row(i)[i+1:])
	}
	return linalg.Mul(linalg.N, !op, rows, k)
}

// singular returns the squared singular values of k⁻¹l⁻ᵀ, ascending, and its left singular vectors.
func singular(ctx context.Context, k, l matrix.Dense) ([]float64, matrix.Dense, error) {
	n := k.Rows
	g, gram := matrix.New(n, n), matrix.New(n, n)
	for i := range n {
		g.Set(i, i, 1)
	}
	for _, step := range []func(){
		func() { linalg.SolveRight(linalg.T, l, g) },
		func() { linalg.SolveLeft(linalg.N, k, g) },
		func() { linalg.Syrk(linalg.N, 1, g, 0, gram) },
	} {
		if step(); ctx.Err() != nil {
			return nil, matrix.Dense{}, ctx.Err()
		}
	}
	return linalg.Eigh(gram)
}

// resolveSmall mends the results of singular, as far as the count largest need it.
// Rounding mixes the vectors of values far below the largest, but leaves their
// span right, so they are diagonalised again within it.
func resolveSmall(k, l matrix.Dense, values []float64, vectors matrix.Dense, count int) error {
	const reach = 1e-6
	for small := len(values); small > 0; {
		small, _ = slices.BinarySearch(values[:small], reach*values[small-1])
		if small == 0 || count <= len(values)-small {
			break
		}
		mixed := vectors.RowRange(0, small)
		images := mixed.Clone()
		linalg.SolveRight(linalg.N, k, images)
		linalg.SolveRight(linalg.T, l, images)
		squares, rotation, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, images, images))
		if err != nil {
			return err
		}
		copy(values, squares)
		mixed.CopyFrom(linalg.Mul(linalg.N, linalg.N, rotation, mixed))
	}
	return nil
}

// diagonaliseTDA solves Ax = ωx, equation (3.9) of the paper.
func diagonaliseTDA(a matrix.Dense, count int, degeneracy float64) (Roots, error) {
	values, vectors, err := linalg.Eigh(a)
	if err != nil {
		return Roots{}, err
	}
	if len(values) > 0 && values[0] <= 0 {
		return Roots{}, &Unstable{TDA: true}
	}
	return Roots{Energies: values, Plus: vectors, Minus: vectors}.Range(0, Whole(values, count, degeneracy)), nil
}
