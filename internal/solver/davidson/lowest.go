package davidson

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Problem is a symmetric matrix, which need not be definite, and how far to solve it.
type Problem struct {
	// Apply sets image to the product of the matrix with x.
	Apply func(x, image []float64) error
	// Diagonal is a positive stand-in for the matrix less its lowest eigenvalue. Residuals are divided by it.
	Diagonal []float64
	// Settled reports whether an eigenvalue with that norm of its residual is known well enough.
	Settled func(value, residual float64) bool
	// Products limits the calls of Apply.
	Products int
}

// Modes is eigenvalues, ascending, with their vectors as rows. Each value is at least the true one of its number.
type Modes struct {
	Values  []float64
	Vectors matrix.Dense
	Settled bool // false if the limit of products came first
}

// Lowest returns as many of the lowest modes as start has independent rows. It overwrites start.
func Lowest(p Problem, start matrix.Dense) (Modes, error) {
	space, modes := NewSpace(start.Cols, 1, 8*start.Rows), Modes{}
	for fresh := start; fresh.Rows > 0; {
		if space.Size() >= p.Products {
			return modes, nil
		}
		added, err := space.Add(fresh, func(rows matrix.Dense, images []matrix.Dense) (err error) {
			for k := 0; k < rows.Rows && err == nil; k++ {
				err = p.Apply(rows.Row(k), images[0].Row(k))
			}
			return err
		})
		if err != nil || added == 0 {
			modes.Settled = space.Size() == start.Cols
			return modes, err
		}
		values, weights, err := linalg.EighLowest(space.Projected(0), start.Rows)
		if err != nil {
			return Modes{}, err
		}
		modes = Modes{Values: values, Vectors: linalg.Mul(linalg.N, linalg.N, weights, space.Basis())}
		residuals, open := linalg.Mul(linalg.N, linalg.N, weights, space.Image(0)), 0
		for k, value := range values {
			residual := residuals.Row(k)
			linalg.Axpy(-value, modes.Vectors.Row(k), residual)
			if !p.Settled(value, math.Sqrt(linalg.Dot(residual, residual))) {
				floats.DivTo(residuals.Row(open), residual, p.Diagonal)
				open++
			}
		}
		fresh = residuals.RowRange(0, open)
	}
	modes.Settled = true
	return modes, nil
}
