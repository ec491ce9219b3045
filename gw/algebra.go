package gw

import (
	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

func diagonalOf(m matrix.Dense) []float64 {
	d := make([]float64, m.Rows)
	for p := range d {
		d[p] = m.At(p, p)
	}
	return d
}

func diagonalMatrix(d []float64) matrix.Dense {
	m := matrix.New(len(d), len(d))
	for p, x := range d {
		m.Set(p, p, x)
	}
	return m
}

func identity(n int) matrix.Dense {
	m := matrix.New(n, n)
	for p := range n {
		m.Set(p, p, 1)
	}
	return m
}

// rotateBack returns rowsᵀ·m·rows: m, which is over the rows, over the basis that they are written in.
func rotateBack(rows, m matrix.Dense) matrix.Dense {
	return linalg.Mul(linalg.T, linalg.N, rows, linalg.Mul(linalg.N, linalg.N, m, rows))
}

// flatten returns the elements of compact matrices, one after the other.
func flatten(matrices []matrix.Dense) (all []float64) {
	for _, m := range matrices {
		all = append(all, m.Data...)
	}
	return all
}
