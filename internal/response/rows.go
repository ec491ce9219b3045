package response

import (
	"math/rand/v2"

	"gridbse/matrix"
)

// Rows returns a copy of the given rows of a, or no rows if a has none.
func Rows(a matrix.Dense, rows []int) matrix.Dense {
	out := matrix.New(min(len(rows), a.Rows), a.Cols)
	for r := range out.Rows {
		copy(out.Row(r), a.Row(rows[r]))
	}
	return out
}

// Random returns a matrix of standard normal numbers.
func Random(random *rand.Rand, rows, cols int) matrix.Dense {
	out := matrix.New(rows, cols)
	for i := range out.Data {
		out.Data[i] = random.NormFloat64()
	}
	return out
}
