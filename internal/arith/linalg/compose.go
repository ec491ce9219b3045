package linalg

import (
	"math/rand/v2"

	"gridbse/matrix"
)

// Random returns a matrix of standard normal numbers.
func Random(random *rand.Rand, rows, cols int) matrix.Dense {
	out := matrix.New(rows, cols)
	for i := range out.Data {
		out.Data[i] = random.NormFloat64()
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

// Columns returns a copy of the listed columns of a.
func Columns[E Float, M Matrix[E]](a M, list []int) M {
	return gatherColumns(parallel(), M(Fresh[E](Mat[E](a).Rows, len(list))), a, list)
}

// GatherColumns is Columns into dst.
func GatherColumns[E Float, M Matrix[E]](dst, a M, list []int) {
	mustFit(Mat[E](dst).Rows == Mat[E](a).Rows && Mat[E](dst).Cols == len(list))
	gatherColumns(parallel(), dst, a, list)
}

// gatherFlops is how many operations of a product take as long as fetching one scattered element.
const gatherFlops = 200

// gatherColumns fills dst with the listed columns of a, and returns it.
func gatherColumns[E Float, M Matrix[E]](e engine, dst, src M, list []int) M {
	a := Mat[E](src)
	e.limit(gatherFlops*float64(a.Rows*len(list))).bands(a.Rows, 1, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			from, to := a.Row(i), Mat[E](dst).Row(i)
			for j, column := range list {
				to[j] = from[column]
			}
		}
	})
	return dst
}

// AddSquares adds to sums[j] alpha times the sum of the squares in column j of a.
func AddSquares[E Float, M Matrix[E]](alpha float64, a M, sums []float64) {
	mustFit(len(sums) == Mat[E](a).Cols)
	addSquares(parallel(), alpha, Mat[E](a), sums)
}

// AddSquaresSerial is AddSquares on the calling thread.
func AddSquaresSerial(alpha float64, a matrix.Dense, sums []float64) {
	mustFit(len(sums) == a.Cols)
	addSquares(serial(), alpha, Mat[float64](a), sums)
}

func addSquares[E Float](e engine, alpha float64, a Mat[E], sums []float64) {
	const piece = 512
	e.limit(gatherFlops*float64(a.Rows*a.Cols)).each(ceilDiv(a.Cols, piece), func(i int) {
		own := sums[i*piece : min((i+1)*piece, a.Cols)]
		for r := range a.Rows {
			row := a.Row(r)[i*piece:][:len(own)]
			for j := addRowSquares(e.level, alpha, row, own); j < len(row); j++ {
				own[j] += alpha * float64(row[j]) * float64(row[j])
			}
		}
	})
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
