package linalg

import (
	"cmp"
	"math"
	"slices"

	"gridbse/internal/arith/pages"
	"gridbse/matrix"
)

const (
	pivotCandidates = 128 // the largest diagonal elements, among which a block of pivots is chosen
	pivotSpan       = 0.3 // the least ratio of a pivot to the largest residual diagonal element
)

// PivotedCholesky returns the rank × n factor f with a ≈ fᵀf, for a positive
// semidefinite matrix whose lower triangle is in a, and the pivots in order:
// f[i][pivots[j]] = 0 for j < i. It stops when no residual diagonal element
// exceeds tolerance, and leaves a untouched. Pivots are taken in blocks, so
// each is near the largest that is left, and need not be that one.
func PivotedCholesky(a matrix.Dense, tolerance float64) (f matrix.Dense, pivots []int) {
	mustFit(a.Rows == a.Cols)
	return parallel().pivotedCholesky(a, max(tolerance, 0))
}

func (e engine) pivotedCholesky(a matrix.Dense, tolerance float64) (f matrix.Dense, pivots []int) {
	n := a.Rows
	f = matrix.Wrap(0, n, pages.Untouched(n*n))
	residual, open := make([]float64, n), make([]int, n)
	for i := range n {
		residual[i], open[i] = a.At(i, i), i
	}
	s := borrow()
	defer s.release()
	for {
		open = slices.DeleteFunc(open, func(i int) bool { return !(residual[i] > tolerance) })
		if len(open) == 0 {
			return f, pivots
		}
		slices.SortFunc(open, func(i, j int) int { return cmp.Or(cmp.Compare(residual[j], residual[i]), i-j) })
		floor, count := max(tolerance, pivotSpan*min(residual[open[0]], math.MaxFloat64)), 1
		for count < min(len(open), pivotCandidates) && residual[open[count]] > floor {
			count++
		}
		block, l := e.choosePivots(a, f, open[:count], residual, floor, s)

		rank, known := f.Rows, e.gatherColumns(s.matrix(f.Rows, len(block)), f, block)
		f = matrix.Wrap(rank+len(block), n, f.Data)
		rows := f.RowRange(rank, f.Rows)
		parts := e.limit(float64(len(block)*n) * (gatherFlops + 2*float64(f.Rows)))
		parts.each(parts.workers, func(part int) {
			lo, hi := split(n, e.stripWidth(), parts.workers, part)
			own := rows.View(0, lo, rows.Rows, hi-lo)
			gatherSymmetric(own, a, block, lo)
			e.alone().gemm(T, N, -1, known, f.View(0, lo, rank, hi-lo), 1, own)
			e.alone().solve(N, l, N, own)
			e.alone().addSquares(-1, own, residual[lo:hi])
		})
		for r, p := range block {
			row := rows.Row(r)
			for _, q := range pivots {
				row[q] = 0
			}
			row[p], residual[p], pivots = l.At(r, r), 0, append(pivots, p)
		}
	}
}

// choosePivots factors the residual matrix of the candidates, largest pivot
// first, down to floor. It returns the pivots and their triangular factor.
func (e engine) choosePivots(a, f matrix.Dense, candidates []int, residual []float64, floor float64, s *scratch) ([]int, matrix.Dense) {
	n := len(candidates)
	g, d := matrix.New(n, n), make([]float64, n)
	e.limit(gatherFlops*float64(n*n)).each(n, func(i int) {
		p := candidates[i]
		d[i] = residual[p]
		for j, q := range candidates[:i] {
			g.Set(i, j, a.At(max(p, q), min(p, q)))
		}
	})
	known := e.gatherColumns(s.matrix(f.Rows, n), f, candidates)
	e.gemmLower(T, N, -1, known, known, 1, g)
	e.alone().mirror(g)
	var chosen []int
	rows := matrix.New(n, n)
	for best := 0; len(chosen) == 0 || d[best] > floor; {
		r := len(chosen)
		row := rows.Row(r)
		copy(row, g.Row(best))
		e.alone().gemm(T, N, -1, rows.View(0, best, r, 1), rows.RowRange(0, r), 1, rows.RowRange(r, r+1))
		e.scale(1/math.Sqrt(d[best]), row)
		row[best], d[best], chosen = math.Sqrt(d[best]), 0, append(chosen, best)
		best = 0
		for j, x := range row {
			if d[j] -= x * x; d[j] > d[best] || math.IsNaN(d[best]) {
				best = j
			}
		}
	}
	l := g.View(0, 0, len(chosen), len(chosen))
	for i, c := range chosen {
		for j := range i + 1 {
			l.Set(i, j, rows.At(j, c))
		}
		chosen[i] = candidates[c]
	}
	return chosen, l
}

// gatherSymmetric fills dst with the listed rows, from column lo on, of the symmetric
// matrix whose lower triangle is in a.
func gatherSymmetric(dst, a matrix.Dense, rows []int, lo int) {
	for r, p := range rows {
		if p >= lo {
			copy(dst.Row(r), a.Row(p)[lo:p+1])
		}
	}
	for j := range dst.Cols {
		from := a.Row(lo + j)
		for r, p := range rows {
			if p < lo+j {
				dst.Data[r*dst.Stride+j] = from[p]
			}
		}
	}
}
