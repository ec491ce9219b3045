package reduced

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/lanczos"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/response/assembled"
	"gridbse/matrix"
)

// Project solves GᵀF₁G·c = γ·GᵀG·c, equation (3.8) of the paper, where the columns
// (x, y) of G are the basis. It returns the roots without residuals, and the imaginary part of each. The small
// problem is not symmetric unless B = 0, so two close roots can form a complex pair.
// Each then has the real part as its energy, and the two span the pair's plane.
func (p *Problem) Project(ctx context.Context, basis response.Roots) (roots response.Roots, imaginary []float64, err error) {
	stiffness, mass, err := p.galerkin(ctx, basis)
	if err != nil {
		return roots, nil, err
	}
	// With GᵀG = LLᵀ the problem is the standard one of L⁻¹·GᵀF₁G·L⁻ᵀ, for Lᵀc.
	if !linalg.Cholesky(mass) {
		return roots, nil, fault.Numerical("the vectors of the reduced basis are linearly dependent; try another --eps or a smaller --m0")
	}
	linalg.SolveLeft(linalg.N, mass, stiffness)
	linalg.SolveRight(linalg.T, mass, stiffness)
	var vectors matrix.Dense
	if p.Operator.TDA() {
		roots.Energies, vectors, err = linalg.Eigh(stiffness)
		imaginary = make([]float64, mass.Rows)
	} else {
		roots.Energies, imaginary, vectors, err = eigen(stiffness)
	}
	if err != nil {
		return roots, nil, err
	}
	if roots.Energies[0] <= 0 {
		return roots, nil, fault.Numerical("the lowest root in the reduced basis is not positive; try a smaller --eps, --wbar keep or --solver refined")
	}
	linalg.SolveRight(linalg.N, mass, vectors)
	// The basis is orthonormal in xᵀx − yᵀy, so that form is the dot product of the coefficients.
	for k := range vectors.Rows {
		c := vectors.Row(k)
		for j := k - 1; j >= 0 && roots.Energies[j+1]-roots.Energies[j] <= p.Degeneracy; j-- {
			linalg.Axpy(-linalg.Dot(vectors.Row(j), c), vectors.Row(j), c)
		}
		floats.Scale(1/floats.Norm(c, 2), c)
	}
	roots.Plus = linalg.Mul(linalg.N, linalg.N, vectors, basis.Plus)
	roots.Minus = linalg.Mul(linalg.N, linalg.N, vectors, basis.Minus)
	return roots, imaginary, nil
}

// galerkin returns twice GᵀF₁G and twice GᵀG.
func (p *Problem) galerkin(ctx context.Context, basis response.Roots) (stiffness, mass matrix.Dense, err error) {
	image := matrix.New(basis.Plus.Rows, basis.Plus.Cols)
	if err := p.Operator.Apply(ctx, basis.Plus, image, matrix.Dense{}); err != nil {
		return stiffness, mass, err
	}
	stiffness = linalg.Mul(linalg.N, linalg.T, basis.Minus, image)
	if !p.Operator.TDA() {
		err = p.Operator.Apply(ctx, basis.Minus, matrix.Dense{}, image)
	}
	linalg.Gemm(linalg.N, linalg.T, 1, basis.Plus, image, 1, stiffness)
	mass = linalg.Mul(linalg.N, linalg.T, basis.Plus, basis.Plus)
	linalg.Syrk(linalg.N, 1, basis.Minus, 1, mass)
	return stiffness, mass, err
}

// eigen returns the eigenvalues of a general matrix by ascending real part, and real
// vectors as rows: for a complex pair, the real and the imaginary part of one eigenvector.
func eigen(a matrix.Dense) (re, im []float64, vectors matrix.Dense, err error) {
	if err := fault.Finite("BSE", a.Data); err != nil {
		return nil, nil, vectors, err
	}
	var (
		general mat.Dense
		solved  mat.Eigen
		right   mat.CDense
	)
	general.SetRawMatrix(blas64.General(a))
	if !solved.Factorize(&general, mat.EigenRight) {
		return nil, nil, vectors, fault.Numerical("the eigenvalues of the projected problem did not converge; try another --m0 or --eps")
	}
	solved.VectorsTo(&right)
	values, order := solved.Values(nil), make([]int, a.Rows)
	for _, value := range values {
		re = append(re, real(value))
	}
	floats.ArgsortStable(re, order)
	vectors = matrix.New(a.Rows, a.Rows)
	for r, k := range order {
		im = append(im, imag(values[k]))
		for i := range a.Rows {
			if z := right.At(i, k); im[r] < 0 {
				vectors.Set(r, i, imag(z))
			} else {
				vectors.Set(r, i, real(z))
			}
		}
	}
	return re, im, vectors, nil
}

// Distance returns the spectral norm of F₁ − F₀, to about three digits. It is the
// larger of those of the changes in A+B and in A−B.
func (p *Problem) Distance(ctx context.Context, t *Truncated) (float64, error) {
	const steps = 100
	n := len(p.Gaps)
	if err := p.afford(5 * n * n); err != nil {
		return 0, err
	}
	sum, diff, err := response.Submatrices(ctx, p.Operator, nil)
	if err != nil {
		return 0, err
	}
	sum0, diff0, err := response.Submatrices(ctx, t.Operator, nil)
	if err != nil {
		return 0, err
	}
	floats.Sub(sum.Data, sum0.Data)
	floats.Sub(diff.Data, diff0.Data)
	norm, random := 0.0, rand.New(rand.NewPCG(7, 8))
	for _, change := range slices.DeleteFunc([]matrix.Dense{sum, diff}, func(m matrix.Dense) bool { return m.Rows == 0 }) {
		r, err := lanczos.New(ctx, assembled.Operator{Sum: change}, linalg.Random(random, 1, n), lanczos.Options{})
		for err == nil && r.Steps < steps && !r.Exact() {
			err = r.Step(ctx)
		}
		if err != nil {
			return 0, err
		}
		nodes, _, err := r.Chains[0].Gauss(ctx)
		if err != nil {
			return 0, err
		}
		norm = max(norm, floats.Norm(nodes, math.Inf(1)))
	}
	return norm, nil
}
