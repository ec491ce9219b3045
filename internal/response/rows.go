package response

import (
	"math/rand/v2"

	"gridbse/matrix"
)

// Stack returns the rows of top followed by those of bottom, in a new matrix.
func Stack(top, bottom matrix.Dense) matrix.Dense {
	out := matrix.New(top.Rows+bottom.Rows, top.Cols)
	out.RowRange(0, top.Rows).CopyFrom(top)
	for r := range bottom.Rows {
		copy(out.Row(top.Rows+r), bottom.Row(r))
	}
	return out
}

// Gather returns the given columns of a.
func Gather(a matrix.Dense, columns []int) matrix.Dense {
	out := matrix.New(a.Rows, len(columns))
	for r := range a.Rows {
		from, to := a.Row(r), out.Row(r)
		for k, c := range columns {
			to[k] = from[c]
		}
	}
	return out
}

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
