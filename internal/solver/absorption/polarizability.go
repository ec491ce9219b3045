package absorption

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

const (
	// solveTolerance is the preconditioned residual, relative to the first, that ends the iteration.
	solveTolerance = 1e-8
	maxIterations  = 500
)

// Polarizability returns the static tensor α = 4·dᵀ(A+B)⁻¹d, which is the sum over
// all roots of 4·(d·(x+y))²/ω, for the three rows d of dipoles. It solves for them
// together by preconditioned conjugate gradients.
func Polarizability(ctx context.Context, op response.Operator, dipoles matrix.Dense) (alpha [3][3]float64, err error) {
	n := op.Dim()
	inverse := make([]float64, n)
	for i, d := range op.Diagonal() {
		inverse[i] = 1 / max(d, 0.01)
	}
	solution, residual := matrix.New(3, n), dipoles.Clone()
	direction, image, scaled := matrix.New(3, n), matrix.New(3, n), make([]float64, n)
	var rho, goal [3]float64
	for iteration := range maxIterations {
		var open []int
		for k := range 3 {
			last := rho[k]
			rho[k] = linalg.Dot(residual.Row(k), floats.MulTo(scaled, inverse, residual.Row(k)))
			if iteration == 0 {
				goal[k], last = solveTolerance*solveTolerance*rho[k], 1
			}
			if rho[k] > goal[k] {
				floats.AddScaledTo(direction.Row(k), scaled, rho[k]/last, direction.Row(k))
				open = append(open, k)
			}
		}
		if len(open) == 0 {
			for k := range 3 {
				for l := range 3 {
					alpha[k][l] = 2 * (linalg.Dot(dipoles.Row(k), solution.Row(l)) + linalg.Dot(dipoles.Row(l), solution.Row(k)))
				}
			}
			return alpha, fault.Finite("polarisability", rho[:], alpha[0][:], alpha[1][:], alpha[2][:])
		}
		if err := op.Apply(ctx, direction, image, matrix.Dense{}); err != nil {
			return alpha, err
		}
		for _, k := range open {
			curvature := linalg.Dot(direction.Row(k), image.Row(k))
			if curvature <= 0 {
				return alpha, unstable(op.TDA())
			}
			linalg.Axpy(rho[k]/curvature, direction.Row(k), solution.Row(k))
			linalg.Axpy(-rho[k]/curvature, image.Row(k), residual.Row(k))
		}
	}
	return alpha, fault.Numerical("the polarisability did not converge in %d iterations, so the reference is close to unstable; try --tda", maxIterations)
}
