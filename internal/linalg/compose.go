package linalg

import "gridbse/matrix"

// Columns returns a copy of the listed columns of a.
func Columns(a matrix.Dense, list []int) matrix.Dense {
	out := matrix.New(a.Rows, len(list))
	for i := range a.Rows {
		src, dst := a.Row(i), out.Row(i)
		for j, x := range list {
			dst[j] = src[x]
		}
	}
	return out
}

// Stack returns a copy of the rows of top followed by those of bottom.
func Stack(top, bottom matrix.Dense) matrix.Dense {
	both := matrix.New(top.Rows+bottom.Rows, top.Cols)
	both.RowRange(0, top.Rows).CopyFrom(top)
	if bottom.Rows > 0 {
		both.RowRange(top.Rows, both.Rows).CopyFrom(bottom)
	}
	return both
}

// Sandwich returns left·a·rightᵀ.
func Sandwich(left, a, right matrix.Dense) matrix.Dense {
	return Mul(N, T, Mul(N, N, left, a), right)
}
